package io.burstcast.fitting;

import static io.burstcast.fitting.SeededTraffic.PAPER;
import static io.burstcast.fitting.SeededTraffic.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.traffic.cycle.CycleHistory;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Properties;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrackerTest {
    private static final ServiceTime SERVICE = ServiceTime.exponential(0.028);
    private static final TrackerSettings SETTINGS = new TrackerSettings(60 * SECOND, SECOND, SERVICE, 1);

    private final TreeMap<Long, byte[]> parts = new TreeMap<>();

    private static Tracker fed(TrackerSettings settings, long[] times) {
        Tracker tracker = Tracker.start(settings);
        SeededTraffic.feed(times, tracker);
        return tracker;
    }

    private void save(Tracker tracker) {
        tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));
    }

    @ParameterizedTest
    @ValueSource(longs = {1, SECOND})
    void restoreCopyAndSnapshot_atAnyMoment_changeNothing(long tick) {
        long[] times = Arrays.stream(SeededTraffic.of(PAPER, 6000, 1))
                .map(t -> t / tick * tick)
                .toArray();
        Tracker tracker = Tracker.start(SETTINGS);
        for (int i = 0; i < times.length; i++) {
            tracker.accept(times[i], Double.NaN, 1);
            if (i % 53 == 0) {
                tracker.snapshot();
                tracker.copy().accept(times[i] + 9 * SECOND, Double.NaN, 5);
                save(tracker);
                tracker = Tracker.restore(SETTINGS, parts);
                assertThat(tracker.restarted()).isEmpty();
            }
        }
        assertThat(tracker.snapshot().toBytes())
                .isEqualTo(fed(SETTINGS, times).snapshot().toBytes());
    }

    @Test
    void restore_withAnotherWindow_startsAfreshAndDeletesTheOldPanes() {
        save(fed(SETTINGS, SeededTraffic.of(PAPER, 3000, 2)));
        Tracker tracker = Tracker.restore(new TrackerSettings(900 * SECOND, SECOND, SERVICE, 1), parts);
        save(tracker);

        assertThat(tracker.restarted())
                .hasValueSatisfying(why -> assertThat(why).contains("window length changed"));
        assertThat(tracker.snapshot().summary().arrivals()).isZero();
        assertThat(parts.subMap(16L, CycleHistory.FIRST_PART)).isEmpty();
    }

    @Test
    void restore_withAnotherQueue_keepsTheArrivalsAndRestartsTheReplay() {
        Tracker before = fed(SETTINGS, SeededTraffic.of(PAPER, 3000, 3));
        save(before);
        Tracker after = Tracker.restore(new TrackerSettings(60 * SECOND, SECOND, SERVICE, 2), parts);

        assertThat(after.restarted()).hasValueSatisfying(why -> assertThat(why).contains("replayed wait"));
        assertThat(after.snapshot().summary().ladder())
                .isEqualTo(before.snapshot().summary().ladder());
        assertThat(after.snapshot().replayed().mean()).isZero();
    }

    /** The fixture is one arrival every 100 ms for 100 s, each taking 150 ms on one of two servers. */
    @Test
    void versionOneFixtures_stillRead_andNewerVersionsAreRefused() throws IOException {
        Properties fixture = new Properties();
        try (InputStream in = TrackerTest.class.getResourceAsStream("stream-v1.properties")) {
            fixture.load(in);
        }
        byte[] snapshot = Base64.getDecoder().decode((String) fixture.remove("snapshot"));
        fixture.forEach((part, text) ->
                parts.put(Long.valueOf((String) part), Base64.getDecoder().decode((String) text)));
        TrackerSettings settings = new TrackerSettings(60 * SECOND, SECOND, null, 2);

        for (Snapshot read : List.of(
                Snapshot.fromBytes(snapshot), Tracker.restore(settings, parts).snapshot())) {
            assertThat(read.summary().arrivals()).isEqualTo(620);
            assertThat(read.summary().rate()).isCloseTo(10, within(1e-9));
            assertThat(read.summary().service().mean()).isCloseTo(0.15, within(1e-9));
            assertThat(read.replayed().mean()).isZero();
        }
        snapshot[0] = 50;
        parts.get(0L)[0] = 50;
        assertThatIllegalStateException()
                .isThrownBy(() -> Snapshot.fromBytes(snapshot))
                .withMessageContaining("version 50");
        assertThatIllegalStateException()
                .isThrownBy(() -> Tracker.restore(settings, parts))
                .withMessageContaining("version 50");
    }

    @Test
    void liveWindowAndAnalysis_ofTheSameArrivals_agree() {
        long[] times = SeededTraffic.of(SeededTraffic.twoPhases(5, 45, 2, 2), 37_500, 4);
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, SERVICE, 1, null);
        Snapshot snapshot = fed(new TrackerSettings(1800 * SECOND, 10 * SECOND, SERVICE, 1), times)
                .snapshot();
        Prediction live = Predictor.predict(snapshot, settings, null);
        Prediction file = Analysis.of(sink -> SeededTraffic.feed(times, sink), settings, 10 * SECOND, List.of(), true)
                .predictions()
                .get(0);

        assertThat(live.predicted()).isEqualTo(file.predicted());
        assertThat(live.replayed().mean()).isCloseTo(file.replayed().mean(), withinPercentage(1e-6));
        assertThat(live.replayed().p99()).isCloseTo(file.replayed().p99(), withinPercentage(1));
        assertThat(snapshot.toBytes().length).isLessThan(4096);
    }

    @Test
    void rateAfter_fallsInAStraightLineToZero() {
        Snapshot snapshot = fed(SETTINGS, SeededTraffic.of(Processes.poisson(500), 100_000, 5))
                .snapshot();

        assertThat(snapshot.rateAfter(0)).isCloseTo(500, withinPercentage(2));
        assertThat(snapshot.rateAfter(30 * SECOND)).isCloseTo(250, withinPercentage(5));
        assertThat(snapshot.rateAfter(60 * SECOND)).isZero();
    }
}
