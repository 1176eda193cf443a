package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment.State;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a live stream says at each step of a bad day. */
class LiveIncidentsTest {
    private static final long SECOND = SeededTraffic.SECOND;
    private static final TrackerSettings TRACKING =
            new TrackerSettings(900 * SECOND, 10 * SECOND, null, PoolSettings.UNKNOWN);
    private static final ForecastSettings SETTINGS =
            new ForecastSettings(ModelKind.AUTO, null, PoolSettings.UNKNOWN, Target.parse("response-p99=1s"));

    private record Step(int second, Prediction prediction, Assessment assessment, Integer scaleTo, int bytes) {
        Assessment.Conclusion conclusion() {
            return assessment.conclusion();
        }
    }

    /** The steps from two minutes before the trouble. With {@code restarts}, the tracker is saved and restored at each. */
    private static List<Step> follow(BadDay day, boolean restarts) {
        Deque<Completion> logged = new ArrayDeque<>(day.log(1));
        PriorityQueue<Long> held = new PriorityQueue<>();
        SortedMap<Long, byte[]> parts = new TreeMap<>();
        Tracker tracker = Tracker.start(TRACKING);
        Lookahead lookahead = new Lookahead(List.of(Duration.ofMinutes(5)), null);
        List<Step> steps = new ArrayList<>();
        long heard = 0;
        long released = 0;
        for (int second = 10; second < 1800; second += 10) {
            long now = SimulatedServers.ORIGIN + second * SECOND;
            for (; !logged.isEmpty() && logged.element().end() <= now; logged.remove()) {
                heard = logged.element().end();
                if (tracker.admit(logged.element(), false)) {
                    held.add(logged.element().arrival());
                }
                while (held.size() > 200) {
                    released = Math.max(released, held.remove());
                    tracker.accept(released, ArrivalSink.NO_SERVICE, 1);
                }
            }
            if (restarts) {
                tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));
                tracker = Tracker.restore(TRACKING, parts);
            }
            if (second >= BadDay.BEGINS - 120) {
                Tracker preview = tracker.copy();
                for (long time : held.stream().sorted().toList()) {
                    preview.accept(Math.max(released, time), ArrivalSink.NO_SERVICE, 1);
                }
                byte[] bytes = preview.snapshot().toBytes();
                Snapshot snapshot = Snapshot.fromBytes(bytes);
                Prediction prediction = Predictor.predict(
                        snapshot, SETTINGS, steps.isEmpty() ? null : steps.get(steps.size() - 1).prediction);
                steps.add(new Step(
                        second,
                        prediction,
                        Assessment.of(snapshot, prediction, SETTINGS, ZoneOffset.UTC, now - heard),
                        lookahead
                                .update(snapshot, prediction, SETTINGS, null, now - heard)
                                .stretches()
                                .get(0)
                                .requiredServers(),
                        Arrays.hashCode(bytes)));
            }
        }
        return steps;
    }

    private static Stream<Step> between(List<Step> steps, double from, double to) {
        return steps.stream().filter(step -> step.second >= BadDay.BEGINS + from && step.second <= BadDay.BEGINS + to);
    }

    /** The last number is the time by which the backlog has gone, in seconds from the start of the trouble. */
    @ParameterizedTest
    @CsvSource({"ERRORS, errors, 240", "SERVICE, service, 380", "RATE, rate, 310"})
    void trouble_missesTheTargetWhileItLasts_andNotAMinuteLonger(BadDay day, String cause, int over) {
        List<Step> steps = follow(day, false);

        assertThat(between(steps, -120, 0)).allMatch(step -> step.conclusion().state() == State.MET);
        assertThat(between(steps, 70, day.lasts)).allSatisfy(step -> {
            assertThat(step.conclusion().state()).as("at %d s", step.second).isEqualTo(State.MISSED);
            assertThat(step.conclusion().cause()).as("at %d s", step.second).isEqualTo(cause);
            assertThat(step.conclusion().servers())
                    .as("at %d s", step.second)
                    .isGreaterThanOrEqualTo(day == BadDay.ERRORS ? BadDay.WORKERS : BadDay.WORKERS + 1);
            assertThat(Objects.requireNonNullElse(step.conclusion().headroom(), 0.0))
                    .isLessThan(1);
        });
        assertThat(between(steps, over + 60, 600)).isNotEmpty().allSatisfy(step -> {
            assertThat(step.conclusion().state()).as("at %d s", step.second).isEqualTo(State.RECOVERED);
            assertThat(step.prediction.queue().serviceMean()).isCloseTo(0.1, withinPercentage(4));
        });
        assertThat(steps)
                .allMatch(step -> step.prediction.queue().servers() == BadDay.WORKERS
                        && step.prediction.status() != Prediction.Status.UNEXPLAINED);
    }

    @Test
    void stall_isOverBeforeAnAlertWouldFire_andNeverShrinksThePool() {
        List<Step> steps = follow(BadDay.STALL, false);

        assertThat(steps.stream().filter(step -> step.conclusion().state() == State.MISSED))
                .hasSizeBetween(1, 7)
                .allSatisfy(step -> {
                    assertThat(step.conclusion().text()).contains("the servers stalled");
                    assertThat(step.conclusion().servers()).isEqualTo(BadDay.WORKERS);
                });
        assertThat(steps)
                .allMatch(step -> step.prediction.queue().servers() == BadDay.WORKERS
                        && step.prediction.status() == Prediction.Status.OK);
    }

    @Test
    void lostServers_areNamed_andThePoolIsFollowedDownAndUp() {
        List<Step> steps = follow(BadDay.SERVERS, false);

        assertThat(between(steps, 120, 240)).allSatisfy(step -> {
            assertThat(step.conclusion().text()).as("at %d s", step.second).contains("only 4 of 8 servers");
            assertThat(step.conclusion().servers()).isGreaterThan(4);
        });
        assertThat(between(steps, 400, 600))
                .allMatch(step -> step.conclusion().state() == State.RECOVERED
                        && step.prediction.queue().servers() == BadDay.WORKERS);
    }

    @Test
    void gap_holdsTheAdvice_duringAndAfter() {
        List<Step> steps = follow(BadDay.GAP, false);
        IntSummaryStatistics calm =
                follow(BadDay.CALM, false).stream().mapToInt(Step::scaleTo).summaryStatistics();

        assertThat(between(steps, 20, 40))
                .allMatch(step ->
                        step.conclusion().held() && step.conclusion().text().contains("missing input"));
        assertThat(between(steps, 50, 600))
                .allMatch(step ->
                        !step.conclusion().held() && step.assessment.incidents().size() == 1);
        assertThat(steps).allSatisfy(step -> {
            assertThat(step.conclusion().state()).isEqualTo(State.MET);
            assertThat(step.scaleTo).as("at %d s", step.second).isBetween(calm.getMin(), calm.getMax());
        });
    }

    @ParameterizedTest
    @CsvSource({"STATIC_FILES, true", "QUICK_REQUESTS_IN_THE_POOL, false"})
    void quickRequests_areLeftOut_onlyIfTheyNeverWait(BadDay day, boolean leftOut) {
        assertThat(follow(day, false)).allSatisfy(step -> {
            assertThat(step.prediction.verdict().contains("never to reach the servers"))
                    .isEqualTo(leftOut);
            assertThat(step.prediction.queue().servers()).isEqualTo(BadDay.WORKERS);
            assertThat(step.prediction.rate()).isCloseTo(40, withinPercentage(5));
            assertThat(step.assessment.incidents()).isEmpty();
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"STATIC_FILES", "SERVICE", "ERRORS", "GAP"})
    void restart_changesNoByte(BadDay day) {
        assertThat(follow(day, true).stream().map(Step::bytes).toList())
                .isEqualTo(follow(day, false).stream().map(Step::bytes).toList());
    }
}
