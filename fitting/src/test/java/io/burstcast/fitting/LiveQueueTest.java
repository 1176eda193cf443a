package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.SimulatedServers.Discipline;
import io.burstcast.fitting.SimulatedServers.Request;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Properties;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A tracker that is fed a log as it is written, against the simulation that wrote it. */
class LiveQueueTest {
    private static final long SECOND = SeededTraffic.SECOND;
    private static final ServiceTime WORK = ServiceTime.lognormal(0.2, 0.8);
    private static final TrackerSettings TRACKING =
            new TrackerSettings(900 * SECOND, 10 * SECOND, null, PoolSettings.UNKNOWN);
    private static final ForecastSettings SETTINGS =
            new ForecastSettings(ModelKind.MMPP2, null, PoolSettings.UNKNOWN, null);

    private final SortedMap<Long, byte[]> parts = new TreeMap<>();

    /** Feeds a log to a tracker up to a time, with the arrivals in their order and the completions in theirs. */
    private static final class Feed {
        private final Deque<Completion> logged;
        private final Deque<Completion> arriving;

        Feed(List<Request> requests, double tick) {
            logged = new ArrayDeque<>(SimulatedServers.log(requests, tick, true));
            arriving = new ArrayDeque<>(logged.stream()
                    .sorted(Comparator.comparingLong(Completion::arrival))
                    .toList());
        }

        void until(double seconds, Tracker... trackers) {
            long limit = SimulatedServers.ORIGIN + Math.round(seconds * 1e9);
            for (; !logged.isEmpty() && logged.element().end() <= limit; logged.remove()) {
                Arrays.stream(trackers).forEach(tracker -> tracker.complete(logged.element(), false));
            }
            for (; !arriving.isEmpty() && arriving.element().arrival() <= limit; arriving.remove()) {
                Arrays.stream(trackers)
                        .forEach(tracker -> tracker.accept(arriving.element().arrival(), ArrivalSink.NO_SERVICE, 1));
            }
        }
    }

    private void save(Tracker tracker) {
        tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));
    }

    /**
     * Traffic trebles from 600 s to 1,500 s. The pool grows from 4 to 12 half a minute late, and shrinks a minute after the peak.
     * A fixed pool of 4 would be called overloaded for most of the run.
     */
    @ParameterizedTest
    @CsvSource({"SHARED,0.001,90", "ROUND_ROBIN,0.001,120", "SHARED,1,240"})
    void autoscaling_isFollowedWithinMinutes_andRaisesNoOverload(Discipline discipline, double tick, int delay) {
        double[] arrivals = Arrays.stream(SimulatedServers.bursts(49_000, 13, 2, 1))
                .map(time -> time < 600 ? time : time < 3300 ? 600 + (time - 600) / 3 : time - 1800)
                .toArray();
        DoubleToIntFunction pool = time -> time < 630 || time >= 1560 ? 4 : 12;
        Feed feed = new Feed(SimulatedServers.serve(arrivals, WORK, pool, discipline, 2), tick);
        Tracker tracker = Tracker.start(TRACKING);

        for (int time = 300; time <= 1920; time += 30) {
            feed.until(time, tracker);
            if (pool.applyAsInt(time - delay) == pool.applyAsInt(time)) {
                Prediction now = Predictor.predict(tracker.snapshot(), SETTINGS, null);
                int real = pool.applyAsInt(time);
                assertThat(now.queue().servers())
                        .as("at %d s: %s", time, now.verdict())
                        .isCloseTo(real, within(tick < 1 ? 0 : real / 4));
                assertThat(now.queue().utilization())
                        .as("at %d s", time)
                        .isBetween(0.45, time < 630 || time > 660 ? 0.9 : 1);
                assertThat(now.status())
                        .as("at %d s: %s", time, now.verdict())
                        .isNotEqualTo(Prediction.Status.OVERLOADED);
            }
        }
    }

    @Test
    void poolThatWasSeenFull_isRememberedThroughAQuietWindow() {
        double[] arrivals = Arrays.stream(SimulatedServers.bursts(6000, 28, 2, 1))
                .map(time -> time < 150 ? time : 150 + 20 * (time - 150))
                .toArray();
        Tracker tracker = Tracker.start(TRACKING);

        new Feed(SimulatedServers.serve(arrivals, WORK, time -> 8, Discipline.SHARED, 2), 0.001).until(1e4, tracker);

        Prediction now = Predictor.predict(tracker.snapshot(), SETTINGS, null);
        assertThat(now.rate()).isLessThan(2);
        assertThat(now.queue().servers()).isEqualTo(8);
        assertThat(now.queue().inferred().mostServers()).isEqualTo(8);
    }

    /** At 4 requests a second the log never fills, and most reviews at either rate read only its end. */
    @ParameterizedTest
    @CsvSource({"4,2", "12,6"})
    void slowerService_entersAndFillsTheWindow_asItsRequestsDo(int rate, int servers) {
        double[] arrivals = SimulatedServers.bursts(2400 * rate, rate, 2, 1);
        List<Request> real = Stream.concat(
                        SimulatedServers.serve(arrivals, WORK, time -> servers, Discipline.SHARED, 2).stream()
                                .filter(request -> request.arrival() < 1000),
                        SimulatedServers.serve(arrivals, WORK.withMean(0.3), time -> servers, Discipline.SHARED, 3)
                                .stream()
                                .filter(request -> request.arrival() > 1010))
                .toList();
        Feed feed = new Feed(real, 0.001);
        Tracker tracker = Tracker.start(TRACKING);

        for (int time = 300; time <= 2200; time += 50) {
            feed.until(time, tracker);
            int now = time;
            double mean = real.stream()
                    .filter(request -> request.arrival() > now - 900 && request.end() < now)
                    .mapToDouble(request -> request.end() - request.start())
                    .average()
                    .orElseThrow();
            Prediction.Queue queue =
                    Predictor.predict(tracker.snapshot(), SETTINGS, null).queue();
            assertThat(queue.servers()).as("at %d s", time).isEqualTo(servers);
            // Where the slowness stands out as an incident, the pool is taken
            // as it is now, and not as the window has it.
            assertThat(queue.serviceMean())
                    .as("at %d s", time)
                    .isBetween(0.94 * mean, time <= 1000 ? 1.06 * mean : 1.1 * 0.3);
        }
    }

    @Test
    void poolWhereNobodyWaited_isFoundWithinAMinuteOfItsFirstWaits() {
        double[] arrivals = Arrays.stream(SimulatedServers.bursts(9000, 5, 2, 1))
                .map(time -> time < 800 ? time : 800 + (time - 800) / 12)
                .toArray();
        Feed feed = new Feed(SimulatedServers.serve(arrivals, WORK, time -> 16, Discipline.SHARED, 2), 0.001);
        Tracker tracker = Tracker.start(TRACKING);

        feed.until(800, tracker);
        assertThat(Predictor.predict(tracker.snapshot(), SETTINGS, null)
                        .queue()
                        .inferred()
                        .mostServers())
                .isNull();

        feed.until(860, tracker);
        assertThat(Predictor.predict(tracker.snapshot(), SETTINGS, null)
                        .queue()
                        .inferred()
                        .mostServers())
                .isEqualTo(16);
    }

    @Test
    void restartAtAnyMoment_changesNothing() {
        Feed feed = new Feed(
                SimulatedServers.serve(
                        SimulatedServers.bursts(22_000, 18, 2, 1),
                        WORK,
                        time -> time < 700 ? 5 : 6,
                        Discipline.SHARED,
                        2),
                0.001);
        Tracker steady = Tracker.start(TRACKING);
        Tracker restarted = Tracker.start(TRACKING);

        for (int time = 3; time < 1200; time += 47) {
            feed.until(time, steady, restarted);
            save(restarted);
            restarted = Tracker.restore(TRACKING, parts).copy();
            assertThat(restarted.snapshot().toBytes())
                    .as("at %d s", time)
                    .isEqualTo(steady.snapshot().toBytes());
        }
        assertThat(Predictor.predict(Snapshot.fromBytes(restarted.snapshot().toBytes()), SETTINGS, null)
                        .queue()
                        .servers())
                .isEqualTo(6);
    }

    /** At 3,000 requests a second, most are passed over. */
    @Test
    void busyStream_keepsBoundedState_andStillGivesThePoolAndTheWait() {
        List<Request> real = SimulatedServers.serve(
                SimulatedServers.bursts(180_000, 3000, 0.3, 1),
                ServiceTime.lognormal(0.02, 0.8),
                time -> 84,
                Discipline.SHARED,
                2);
        Feed feed = new Feed(real, 0.001);
        Tracker tracker = Tracker.start(TRACKING);

        for (int time = 1; time < 70; time++) {
            feed.until(time, tracker);
            save(tracker);
            assertThat(parts.values().stream().mapToInt(part -> part.length).sum())
                    .isLessThan(100_000);
        }

        Prediction now = Predictor.predict(tracker.snapshot(), SETTINGS, null);
        assertThat(now.queue().servers()).isCloseTo(84, within(4));
        assertThat(now.observed().requests()).isEqualTo(180_000);
        assertThat(now.observed().waited().mean()).isCloseTo(SimulatedServers.meanWait(real), withinPercentage(8));
    }

    /** The fixture was stored 10 s into {@link #fixtureLog}, and every later release must open it. */
    @Test
    void storedObservation_stillOpens_andCarriesOn() throws IOException {
        Properties fixture = new Properties();
        try (InputStream in = LiveQueueTest.class.getResourceAsStream("observed-stream.properties")) {
            fixture.load(in);
        }
        Snapshot stored = Snapshot.fromBytes(Base64.getDecoder().decode((String) fixture.remove("snapshot")));
        fixture.forEach((part, text) ->
                parts.put(Long.valueOf((String) part), Base64.getDecoder().decode((String) text)));
        Tracker tracker = Tracker.restore(TRACKING, parts);
        Feed feed = new Feed(fixtureLog(), 0.001);
        feed.until(10);
        feed.until(1e4, tracker);

        Prediction then = Predictor.predict(stored, SETTINGS, null);
        Prediction now = Predictor.predict(tracker.snapshot(), SETTINGS, null);
        assertThat(then.queue().servers()).isEqualTo(3);
        assertThat(then.queue().serviceMean()).isCloseTo(0.05, withinPercentage(2));
        assertThat(now.observed().requests()).isEqualTo(fixtureLog().size());
        parts.get(QueueObserver.FIRST_PART)[0] = 9;
        assertThatIllegalStateException()
                .isThrownBy(() -> Tracker.restore(TRACKING, parts))
                .withMessageContaining("version 9");
    }

    /** Nine requests come 2 ms apart every 200 ms, and take 50 ms each on three servers. */
    static List<Request> fixtureLog() {
        double[] arrivals = IntStream.range(0, 900)
                .mapToDouble(i -> 0.2 * Math.floorDiv(i, 9) + 0.002 * (i % 9) + 1e-4)
                .toArray();
        return SimulatedServers.serve(arrivals, ServiceTime.deterministic(0.05), time -> 3, Discipline.SHARED, 0);
    }

    @Test
    void backlog_isTakenWithoutWaitingForAReview_andThenNeedsOnlyAFew() {
        Queue<Runnable> reviews = new ArrayDeque<>();
        Tracker tracker = Tracker.start(TRACKING);
        tracker.reviewIn(reviews::add);
        new Feed(
                        SimulatedServers.serve(
                                SimulatedServers.bursts(20_000, 26, 2, 1), WORK, time -> 8, Discipline.SHARED, 2),
                        0.001)
                .until(10_000, tracker);
        save(tracker);
        assertThat(tracker.snapshot().summary().arrivals()).isEqualTo(20_000);
        assertThat(reviews).hasSize(1);

        int run = 0;
        for (; !reviews.isEmpty(); run++) {
            reviews.remove().run();
            assertThat(tracker.reviewIn(reviews::add)).isTrue();
            save(tracker);
        }

        assertThat(run).isLessThanOrEqualTo(3);
        assertThat(Predictor.predict(tracker.snapshot(), SETTINGS, null).queue().servers())
                .isEqualTo(8);
        assertThat(Tracker.restore(TRACKING, parts).snapshot().toBytes())
                .isEqualTo(tracker.snapshot().toBytes());
    }
}
