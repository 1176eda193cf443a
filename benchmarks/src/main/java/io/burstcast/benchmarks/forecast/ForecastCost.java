package io.burstcast.benchmarks.forecast;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Lookahead;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The CPU time that the usual two forecasts add to a live stream's step, beside that of its prediction. The streams are bursty, with
 * a window of 15 minutes, a step of 10 s and exponential service at a load of 0.7. It takes no arguments.
 */
public final class ForecastCost {
    private static final long STEP = 10_000_000_000L;
    private static final int STEPS_PER_WINDOW = 90;
    private static final int STEPS = 360;

    /** All but the last pass warm the compiler up. */
    private static final int PASSES = 6;

    private ForecastCost() {}

    public static void main(String[] args) {
        List<String> rows = new ArrayList<>();
        for (int pass = 0; pass < PASSES; pass++) {
            rows.clear();
            for (Target target : new Target[] {null, Target.parse("p99=5s")}) {
                rows.add(row(10, new PoolSettings(1, null), target));
                rows.add(row(1, new PoolSettings(1, null), target));
                rows.add(row(100, new PoolSettings(8, null), target));
                rows.add(row(100, new PoolSettings(8, Routing.RANDOM), target));
            }
        }
        rows.forEach(System.out::println);
    }

    private static String row(double rate, PoolSettings pool, @Nullable Target target) {
        ServiceTime service = ServiceTime.exponential(0.7 * ServerPool.of(pool).servers() / rate);
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, service, pool, target);
        Tracker tracker = Tracker.start(new TrackerSettings(STEPS_PER_WINDOW * STEP, STEP, service, pool));
        Sampler sampler = Processes.mmpp(
                        new double[][] {{-0.05, 0.05, 0}, {0.1, -0.3, 0.2}, {0, 1, -1}},
                        new double[] {0.5 * rate, 1.5 * rate, 3.5 * rate})
                .sampler(1);
        Lookahead lookahead = new Lookahead(List.of(Duration.ofMinutes(5), Duration.ofHours(1)), null);
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        Prediction prediction = null;
        long predicting = 0;
        long forecasting = 0;
        long time = 0;
        for (int step = STEPS_PER_WINDOW; step < STEPS_PER_WINDOW + STEPS; step++) {
            for (; time < step * STEP; time = (long) (sampler.nextTime() * 1e9)) {
                tracker.accept(time, Double.NaN, 1);
            }
            Snapshot snapshot = tracker.snapshot();
            long start = clock.getCurrentThreadCpuTime();
            prediction = Predictor.predict(snapshot, settings, prediction);
            long between = clock.getCurrentThreadCpuTime();
            lookahead.update(snapshot, prediction, settings, null, 0);
            predicting += between - start;
            forecasting += clock.getCurrentThreadCpuTime() - between;
        }
        return String.format(
                Locale.ROOT,
                "%.0f a second, %s, target %s: prediction %.2f ms, forecast %.2f ms, which adds %.0f%%",
                rate,
                ServerPool.of(pool),
                target,
                (double) predicting / 1e6 / STEPS,
                (double) forecasting / 1e6 / STEPS,
                100 * (double) forecasting / (double) predicting);
    }
}
