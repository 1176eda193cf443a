package io.burstcast.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.model.ServiceTime;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A capacity and a timeout, from the arrivals to the prediction. */
class LimitedPoolTest {
    private static final ServiceTime SERVICE = ServiceTime.lognormal(0.14, 1);

    private static TrackerSettings tracking(PoolSettings pool) {
        return new TrackerSettings(Long.MAX_VALUE, 10 * SeededTraffic.SECOND, SERVICE, pool);
    }

    private static Prediction predict(long[] times, PoolSettings pool, Target target) {
        Tracker tracker = Tracker.start(tracking(pool));
        SeededTraffic.feed(times, tracker);
        return Predictor.predict(tracker.snapshot(), new ForecastSettings(ModelKind.AUTO, SERVICE, pool, target), null);
    }

    /** A sine wave that peaks at 38 arrivals a second every five minutes. The servers can do 28.6. */
    private static long[] cycle(int arrivals) {
        return Arrays.stream(SeededTraffic.cycle(arrivals, 600, 1))
                .map(time -> time / 2)
                .toArray();
    }

    /** The share lost and the mean wait of the rest, on four servers. Only one of the limits may be set. */
    private static double[] simulate(long[] times, int capacity, double timeout) {
        Random random = new Random(1);
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(4, 0.0));
        ArrayDeque<Double> starts = new ArrayDeque<>();
        double waited = 0;
        int served = 0;
        for (long time : times) {
            double now = time / 1e9;
            while (!starts.isEmpty() && starts.element() <= now) {
                starts.remove();
            }
            double start = Math.max(now, free.element());
            if (4 + starts.size() < capacity && start - now <= timeout) {
                free.remove();
                free.add(start + SERVICE.sample(random));
                starts.add(start);
                waited += start - now;
                served++;
            }
        }
        return new double[] {1 - served / (double) times.length, waited / served};
    }

    /** Under a cycle the bins decide, and under short bursts the model does. */
    @ParameterizedTest
    @CsvSource({"false,12,", "false,,0.3", "true,400,", "true,,10"})
    void predict_agreesWithASimulationOfTheSameArrivals(boolean cycle, Integer capacity, Double timeout) {
        long[] times = cycle ? cycle(60_000) : SeededTraffic.of(SeededTraffic.PAPER, 60_000, 1);
        double[] truth =
                simulate(times, capacity == null ? Integer.MAX_VALUE : capacity, timeout == null ? 1e9 : timeout);
        Prediction prediction = predict(times, new PoolSettings(4, null, capacity, timeout), null);

        assertThat(prediction.loss()).isCloseTo(truth[0], withinPercentage(15));
        assertThat(prediction.replayedLoss()).isCloseTo(truth[0], withinPercentage(8));
        assertThat(prediction.predicted().mean()).isCloseTo(truth[1], withinPercentage(15));
        assertThat(prediction.replayed().mean()).isCloseTo(truth[1], withinPercentage(8));
        assertThat(prediction.interval().high().p999()).isLessThanOrEqualTo(timeout == null ? 1e9 : timeout);
        assertThat(prediction.verdict()).contains("of arrivals are dropped");
    }

    @Test
    void capacity_isNotMetByDropping_andAgreesWithWhatIf() {
        long[] times = cycle(20_000);
        PoolSettings pool = new PoolSettings(4, Routing.SHARED, 14, null);
        Prediction now = predict(times, pool, Target.parse("p99=2s,loss=1%"));
        int servers = now.capacity().requiredServers();

        assertThat(now.predicted().p99()).isLessThan(2);
        assertThat(now.capacity().headroom()).isLessThan(1);
        assertThat(Predictor.whatIf(now, servers, 0.14, 1).queue().capacity()).isEqualTo(servers + 10);
        assertThat(Predictor.whatIf(now, servers, 0.14, 1).loss()).isLessThanOrEqualTo(0.01);
        assertThat(Predictor.whatIf(now, servers - 1, 0.14, 1).loss()).isGreaterThan(0.01);
        assertThat(Predictor.whatIf(now, new PoolSettings(null, null), 0.14, 1).loss())
                .isNull();
    }

    @Test
    void tracker_ofManyLimitedLines_resumesExactly_andRestartsForOtherLimits() {
        TrackerSettings settings = tracking(new PoolSettings(1000, Routing.RANDOM, 3000, 0.5));
        long[] times = SeededTraffic.of(SeededTraffic.PAPER.busier(250), 4000, 1);
        Tracker tracker = Tracker.start(settings);
        SeededTraffic.feed(Arrays.copyOf(times, 3000), tracker);
        TreeMap<Long, byte[]> parts = new TreeMap<>();
        tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));
        Tracker resumed = Tracker.restore(settings, parts);
        SeededTraffic.feed(Arrays.copyOfRange(times, 3000, 4000), tracker);
        SeededTraffic.feed(Arrays.copyOfRange(times, 3000, 4000), resumed);

        assertThat(resumed.snapshot().toBytes()).isEqualTo(tracker.snapshot().toBytes());
        assertThat(Tracker.restore(tracking(new PoolSettings(1000, Routing.RANDOM, 3000, 1.0)), parts)
                        .restarted())
                .isPresent();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new PoolSettings(4, null, 3, null))
                .withMessageContaining("counts those in service");
    }

    @Test
    void replayedLoss_survivesStorage_andSlidesOutWithTheWindow() {
        PoolSettings pool = new PoolSettings(1, null, 1, null);
        ServiceTime service = ServiceTime.parse("det:150ms");
        TrackerSettings settings = new TrackerSettings(64 * SeededTraffic.SECOND, SeededTraffic.SECOND, service, pool);
        ForecastSettings predicting = new ForecastSettings(ModelKind.POISSON, service, pool, null);
        Tracker tracker = Tracker.start(settings);
        // At gaps of about 100 ms every second arrival finds the server busy, and at 200 ms none does.
        SeededTraffic.feed(LongStream.range(0, 1000).map(i -> i * 100_000_123).toArray(), tracker);
        TreeMap<Long, byte[]> parts = new TreeMap<>();
        tracker.save((part, bytes) -> parts.compute(part, (key, old) -> bytes));
        Tracker resumed = Tracker.restore(settings, parts);

        assertThat(Predictor.predict(Snapshot.fromBytes(resumed.snapshot().toBytes()), predicting, null)
                        .replayedLoss())
                .isCloseTo(0.5, withinPercentage(1));
        SeededTraffic.feed(LongStream.range(500, 1000).map(i -> i * 200_000_246).toArray(), resumed);
        assertThat(Predictor.predict(resumed.snapshot(), predicting, null).replayedLoss())
                .isZero();
    }
}
