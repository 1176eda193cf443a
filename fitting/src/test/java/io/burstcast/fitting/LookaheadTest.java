package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.fitting.track.Present;
import io.burstcast.ingest.Completion;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LookaheadTest {
    private static final long SECOND = SeededTraffic.SECOND;
    private static final long WINDOW = 900 * SECOND;

    private final SplittableRandom random = new SplittableRandom(1);
    private long now;

    private static ForecastSettings queue(double service, int servers, Routing routing, String target) {
        return new ForecastSettings(
                ModelKind.AUTO,
                ServiceTime.exponential(service),
                new PoolSettings(servers, routing),
                Target.parse(target));
    }

    private static Tracker tracker(ForecastSettings queue) {
        return Tracker.start(new TrackerSettings(WINDOW, 10 * SECOND, queue.service(), queue.pool()));
    }

    /** Poisson arrivals whose rate is a function of the time in seconds. */
    private void feed(Tracker tracker, double until, DoubleUnaryOperator rate) {
        while (now < until * SECOND) {
            now += (long) (random.nextExponential() / rate.applyAsDouble(now / 1e9) * 1e9);
            tracker.accept(now, Double.NaN, 1);
        }
    }

    private static Forecast forecast(Tracker tracker, ForecastSettings queue, Double waiting, int seconds) {
        Snapshot snapshot = Snapshot.fromBytes(tracker.snapshot().toBytes());
        return new Lookahead(List.of(Duration.ofSeconds(seconds)), null)
                .update(
                        snapshot,
                        Predictor.predict(snapshot, queue, null),
                        queue,
                        waiting == null ? null : () -> waiting,
                        0)
                .stretches()
                .get(0);
    }

    private Forecast steady(double rate, ForecastSettings queue, Double waiting, int seconds) {
        Tracker tracker = tracker(queue);
        feed(tracker, now / 1e9 + 900, time -> rate);
        return forecast(tracker, queue, waiting, seconds);
    }

    /** The waits are Erlang's, in service times. Random routing makes M/M/1 queues, and round-robin E4/M/1 ones. */
    @ParameterizedTest
    @CsvSource({
        "50, 1, shared, 0.7, 2.333, 14.16",
        "3, 1, shared, 0.5, 1, 7.82",
        "50, 8, shared, 0.8, 0.286, 2.39",
        "3, 4, shared, 0.6, 0.179, 2.10",
        "200, 100, shared, 0.9, 0.0217, 0.308",
        "50, 4, random, 0.7, 2.333, 14.16",
        "50, 4, round-robin, 0.7, 1.237, 8.98"
    })
    void steadyTrafficHasTheTextbookWait(
            double rate, int servers, String routing, double load, double mean, double p99) {
        double service = load * servers / rate;
        Forecast forecast = steady(rate, queue(service, servers, Routing.parse(routing), "mean=1h"), 0.0, 100);
        assertThat(forecast.mean() / service).isCloseTo(mean, withinPercentage(40));
        assertThat(forecast.p99() / service).isCloseTo(p99, withinPercentage(35));
        assertThat(mean * service).isBetween(forecast.low(), forecast.high());
        assertThat(forecast.arrivals()).isCloseTo(100 * rate, withinPercentage(6));
        assertThat(forecast.breachProbability()).isZero();
    }

    @Test
    void anObservedBacklogDrainsAtTheSpareCapacity() {
        // 6,000 records on 4 consumers are 60 s of wait, which falls by 0.5 s a second.
        Forecast forecast = steady(50, queue(0.04, 4, Routing.RANDOM, "mean=20s"), 6000.0, 60);
        assertThat(forecast.mean()).isCloseTo(45, withinPercentage(4));
        assertThat(forecast.p99()).isCloseTo(60, withinPercentage(4));
        assertThat(forecast.breachProbability()).isOne();
        // With c consumers the mean is 240/c − 30·(1 − 2/c), which is 20 at c = 6.
        assertThat(forecast.requiredServers()).isBetween(6, 7);
    }

    @Test
    void theServersNeededAreErlangs() {
        // At 40 Erlangs, 1% wait longer than a quarter of a service time with 50 servers, and 46 are far too few.
        assertThat(steady(200, queue(0.2, 30, Routing.SHARED, "p99=50ms"), 0.0, 300)
                        .requiredServers())
                .isBetween(49, 53);
        Forecast beyond = steady(20, queue(0.2, 8, Routing.SHARED, "response-p99=500ms"), 0.0, 300);
        assertThat(beyond.outOfReach()).isTrue();
        assertThat(beyond.requiredServers()).isEqualTo(8);
        // M/M/1 at 20 a second has a p99 response time of 0.31 s.
        assertThat(steady(20, queue(1 / 35.0, 1, Routing.SHARED, "response-p99=500ms"), 0.0, 100)
                        .requiredServers())
                .isOne();
        assertThat(steady(20, queue(1 / 35.0, 1, Routing.SHARED, "response-p99=200ms"), 0.0, 100)
                        .requiredServers())
                .isEqualTo(2);
    }

    @Test
    void theServersNeededDoNotRestOnTheBacklogOfAPoolThatIsOnlyConfigured() {
        assertThat(steady(200, queue(0.2, 1, Routing.SHARED, "p99=50ms"), null, 300)
                        .requiredServers())
                .isBetween(49, 53);
    }

    @ParameterizedTest
    @CsvSource({"100, 1.5, 0.3374", "100, 0.8, 0.0235", "3, 1.5, 0.3374"})
    void aFullQueueLosesWhatMM1KDoes(double rate, double load, double loss) {
        ForecastSettings queue = new ForecastSettings(
                ModelKind.AUTO, ServiceTime.exponential(load / rate), new PoolSettings(1, null, 10, null), null);
        assertThat(steady(rate, queue, null, 100).loss()).isCloseTo(loss, within(0.015 + 0.1 * loss));
    }

    @Test
    void aStepInTheRateIsBelievedLongBeforeItFillsTheWindow() {
        ForecastSettings queue = queue(0.0125, 1, Routing.SHARED, "p99=2s");
        Tracker tracker = tracker(queue);
        feed(tracker, 960, time -> time < 840 ? 50 : 100);
        Forecast forecast = forecast(tracker, queue, null, 300);
        // The backlog is 30 s, and grows by a quarter of a second each second.
        assertThat(forecast.arrivals()).isCloseTo(30_000, withinPercentage(15));
        assertThat(forecast.mean()).isCloseTo(30 + 37.5, withinPercentage(35));
        assertThat(forecast.breachProbability()).isOne();
    }

    /** One server is 70% busy throughout. The truth is the coming stretch's own mean wait, by Lindley's recursion. */
    @ParameterizedTest
    @CsvSource({"true, 1", "true, 2", "true, 3", "false, 1", "false, 2", "false, 3"})
    void afterAChangeOfBurstinessTheNewTrafficIsForecast(boolean burstier, long seed) {
        long[] calm = SeededTraffic.of(Processes.poisson(50), 60_000, seed);
        long[] bursty = SeededTraffic.of(SeededTraffic.twoPhases(15, 155, 1, 1 / 3.0), 60_000, seed);
        long[] before = burstier ? calm : bursty;
        long[] after = burstier ? bursty : calm;
        ForecastSettings queue = queue(0.014, 1, Routing.SHARED, "p99=500ms");
        TrackerSettings settings = new TrackerSettings(WINDOW, 10 * SECOND, queue.service(), queue.pool());
        Tracker tracker = Tracker.start(settings);
        SeededTraffic.feed(before, tracker);
        long offset = before[before.length - 1] - after[0] + 1;
        SeededTraffic.feed(
                Arrays.stream(after, 0, 9_000).map(time -> time + offset).toArray(), tracker);
        TreeMap<Long, byte[]> parts = new TreeMap<>();
        tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));

        Forecast forecast = forecast(Tracker.restore(settings, parts), queue, null, 300);
        double real = SeededTraffic.mean(SeededTraffic.replay(Arrays.copyOfRange(after, 9_000, 24_000), 0.7));
        assertThat(forecast.mean()).isBetween(real / 2, real * 2);
    }

    @Test
    void aRampWarnsBeforeTheQueueBuilds() {
        ForecastSettings queue = queue(0.01, 1, Routing.SHARED, "p99=2s");
        Tracker tracker = tracker(queue);
        feed(tracker, 900, time -> 35 + time / 16);
        assertThat(tracker.snapshot().replayed().p99()).isLessThan(1);
        assertThat(forecast(tracker, queue, null, 300).breachProbability()).isGreaterThan(0.5);
    }

    @Test
    void theMorningIsForecastFromASilentNight_afterTheStreamWasRetired() {
        ForecastSettings queue = queue(3, 1, Routing.SHARED, "mean=10s");
        TrackerSettings settings = new TrackerSettings(WINDOW, 10 * SECOND, queue.service(), queue.pool());
        Tracker tracker = Tracker.start(settings);
        for (int day = 0; day < 4; day++) {
            now = (day * 24L + 9) * 3600 * SECOND;
            feed(tracker, (day * 24 + 13) * 3600, time -> 0.5);
            TreeMap<Long, byte[]> parts = new TreeMap<>();
            tracker.retire((part, bytes) -> parts.compute(part, (key, old) -> bytes));
            tracker = Tracker.restore(settings, parts);
            assertThat(tracker.restarted()).isEmpty();
        }
        tracker.accept((4 * 24L + 8) * 3600 * SECOND, Double.NaN, 1);
        Forecast forecast = forecast(tracker, queue, null, 7200);
        assertThat(forecast.arrivals()).isCloseTo(1800, withinPercentage(15));
        assertThat(forecast.breachProbability()).isGreaterThan(0.9);
        assertThat(forecast.requiredServers()).isBetween(2, 3);
    }

    @Test
    void forecastsAreScoredAsTheirTimePasses_andTheScoreOutlivesARestart() {
        ForecastSettings queue = queue(0.06, 1, Routing.SHARED, "p99=2s");
        Tracker tracker = tracker(queue);
        List<Duration> lengths = List.of(Duration.ofSeconds(60));
        Lookahead lookahead = new Lookahead(lengths, null);
        feed(tracker, 900, time -> 10);
        Prediction prediction = Predictor.predict(tracker.snapshot(), queue, null);
        ForecastReport report = null;
        for (int step = 1; step <= 200; step++) {
            feed(tracker, 900 + 10 * step, time -> 10);
            report = lookahead.update(tracker.snapshot(), prediction, queue, null, 0);
        }
        ForecastReport.Score score = report.scores().get(0);
        assertThat(score.scored()).isBetween(180L, 194L);
        assertThat(score.coverage()).isGreaterThan(0.8);
        assertThat(score.error()).isBetween(1.02, score.lastStretchError());
        assertThat(new Lookahead(lengths, report)
                        .update(tracker.snapshot(), prediction, queue, null, 0)
                        .scores())
                .containsExactly(score);
    }

    /** The work of each half minute has a level of its own, of which the futures know nothing. */
    @Test
    @Tag("long")
    void aRangeThatMissesTooOften_isWidenedByItsScores_andTheWideningOutlivesARestart() {
        ForecastSettings queue = new ForecastSettings(ModelKind.POISSON, null, 1, null);
        Tracker tracker = tracker(queue);
        List<Duration> lengths = List.of(Duration.ofSeconds(30));
        ForecastReport report = null;
        Lookahead lookahead = new Lookahead(lengths, null);
        int covered = 0;
        for (int stretch = 1; stretch <= 400; stretch++) {
            double work = 0.004 * Math.exp(0.3 * random.nextGaussian());
            for (; now < 30 * SECOND * stretch; now += (long) (random.nextExponential() * SECOND / 50)) {
                tracker.accept(now, work * random.nextExponential(), 1);
            }
            Forecast due = report == null ? null : report.stretches().get(0);
            report = lookahead.update(
                    tracker.snapshot(), Predictor.predict(tracker.snapshot(), queue, null), queue, null, 0);
            double real = stretch > 200 ? report.scores().get(0).lastWait() : Double.NaN;
            covered += stretch > 200 && due.low() <= real && real <= due.high() ? 1 : 0;
        }
        Prediction last = Predictor.predict(tracker.snapshot(), queue, null);
        Forecast unlearnt = new Lookahead(lengths, null)
                .update(tracker.snapshot(), last, queue, null, 0)
                .stretches()
                .get(0);

        assertThat(covered / 200.0).isBetween(0.86, 0.94);
        assertThat(report.stretches().get(0).high() - unlearnt.mean())
                .isGreaterThan(1.5 * (unlearnt.high() - unlearnt.mean()));
        assertThat(new Lookahead(lengths, report)
                        .update(tracker.snapshot(), last, queue, null, 0)
                        .stretches())
                .isEqualTo(report.stretches());
    }

    @Test
    void loggedWaitsGoBeforeTheShadowQueue_andTooLittleDataSaysSo() {
        ForecastSettings queue = queue(0.01, 1, Routing.SHARED, "p99=2s");
        Tracker tracker = tracker(queue);
        Lookahead lookahead = new Lookahead(List.of(Duration.ofSeconds(10)), null);
        Prediction none = Predictor.predict(tracker.snapshot(), queue, null);
        assertThat(lookahead.update(tracker.snapshot(), none, queue, null, 0).problem())
                .contains("needs 20 arrivals");
        feed(tracker, 60, time -> 10);
        tracker.complete(new Completion(now, Completion.NO_END, 40.01, 40, 0.01, 1), false);
        ForecastReport report = lookahead.update(tracker.snapshot(), none, queue, null, 5 * SECOND);
        assertThat(report.backlog()).isEqualTo(35);
        assertThat(report.backlogObserved()).isTrue();
        assertThat(report.stretches().get(0).mean()).isCloseTo(35 - 4.5, withinPercentage(5));
    }

    /** The fixture is four days with an arrival each 10 s from 9:00 to 13:00 in Berlin, each taking 15 s on one server. */
    @Test
    void theFixturesWithACycleStillRead() throws IOException {
        TrackerSettings settings =
                new TrackerSettings(WINDOW, WINDOW, null, new PoolSettings(1, null), ZoneId.of("Europe/Berlin"));
        for (Snapshot snapshot : storedAndRestored("stream-with-cycle.properties", settings)) {
            Present present = snapshot.stream.present();
            assertThat(present.arrivals()).isEqualTo(4 * 1440);
            assertThat(present.cycle().rate(8.25 * 3600)).isCloseTo(0.1, withinPercentage(3));
            assertThat(present.cycle().rate(7.75 * 3600)).isLessThan(0.001);
            assertThat(present.shadowBacklog()).isBetween(400.0, 600.0);
            assertThat(snapshot.stream.sinceChange()).isNull();
        }
    }

    /** The fixture is 60,000 Poisson arrivals, and then 9,000 bursty ones at the same rate. */
    @Test
    void theFixturesWithAChangeStillRead() throws IOException {
        TrackerSettings settings = new TrackerSettings(
                WINDOW, 10 * SECOND, ServiceTime.exponential(0.014), new PoolSettings(1, Routing.SHARED));
        for (Snapshot snapshot : storedAndRestored("stream-with-change.properties", settings)) {
            assertThat(snapshot.stream.present().arrivals()).isEqualTo(69_000);
            assertThat(snapshot.stream.sinceChange().arrivals()).isBetween(7_000L, 11_000L);
        }
    }

    private static List<Snapshot> storedAndRestored(String name, TrackerSettings settings) throws IOException {
        Properties fixture = new Properties();
        try (InputStream in = LookaheadTest.class.getResourceAsStream(name)) {
            fixture.load(in);
        }
        Snapshot stored = Snapshot.fromBytes(Base64.getDecoder().decode((String) fixture.remove("snapshot")));
        TreeMap<Long, byte[]> parts = new TreeMap<>();
        fixture.forEach((part, text) ->
                parts.put(Long.valueOf((String) part), Base64.getDecoder().decode((String) text)));
        return List.of(stored, Tracker.restore(settings, parts).snapshot());
    }
}
