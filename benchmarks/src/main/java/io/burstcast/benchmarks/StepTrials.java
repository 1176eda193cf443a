package io.burstcast.benchmarks;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.model.ServiceTime;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * Times the live step of several queues at load 0.7, and prints the table behind docs/method.md. A step is a refit when one is
 * due, the wait with its interval and, with a target, the servers and the headroom. CPU time is taken, so a busy machine matters less.
 */
public final class StepTrials {
    private static final KnownTraffic TRAFFIC = KnownTraffic.MMPP_THREE_PHASES;
    private static final int WINDOW_ARRIVALS = 20_000;
    private static final int STEPS_PER_WINDOW = 90;

    /** All but the last pass warm the compiler up. */
    private static final int PASSES = 4;

    private StepTrials() {}

    /** Takes no arguments. */
    public static void main(String[] args) {
        List<String> rows = List.of();
        for (int pass = 0; pass < PASSES; pass++) {
            rows = List.of(
                    row("1 server, exponential", false, new PoolSettings(1, null)),
                    row("1 server, measured", true, new PoolSettings(1, null)),
                    row("8 servers, measured", true, new PoolSettings(8, null)),
                    row("64 servers, measured", true, new PoolSettings(64, null)),
                    row("8 servers, measured, room for 32", true, new PoolSettings(8, null, 32, null)),
                    row("8 servers, measured, timeout", true, new PoolSettings(8, null, null, 4 * mean(8))),
                    row("8 servers, measured, round-robin", true, new PoolSettings(8, Routing.ROUND_ROBIN)));
        }
        System.out.println("| Queue and service times | No target | With a target |\n|---|---|---|");
        rows.forEach(System.out::println);
    }

    private static double mean(int servers) {
        return 0.7 * servers / TRAFFIC.process.rate();
    }

    private static String row(String name, boolean measured, PoolSettings pool) {
        double mean = mean(Objects.requireNonNull(pool.servers()));
        ServiceTime given = measured ? null : ServiceTime.exponential(mean);
        ServiceTime drawn = ServiceTime.lognormal(mean, 1);
        long window = (long) (1e9 * WINDOW_ARRIVALS / TRAFFIC.process.rate());
        Tracker tracker = Tracker.start(new TrackerSettings(window, window / STEPS_PER_WINDOW, given, pool));
        List<Snapshot> steps = new ArrayList<>();
        SplittableRandom random = new SplittableRandom(1);
        long[] arrivals = {0};
        TRAFFIC.feed(2 * WINDOW_ARRIVALS, 1, (time, service, count) -> {
            tracker.accept(time, drawn.sample(random), count);
            if (++arrivals[0] >= WINDOW_ARRIVALS && arrivals[0] % (WINDOW_ARRIVALS / STEPS_PER_WINDOW) == 0) {
                steps.add(tracker.snapshot());
            }
        });
        return String.format(
                Locale.ROOT,
                "| %s | %.1f ms | %.1f ms |",
                name,
                millisPerStep(steps, new ForecastSettings(ModelKind.AUTO, given, pool, null)),
                millisPerStep(steps, new ForecastSettings(ModelKind.AUTO, given, pool, Target.parse("p99=2s"))));
    }

    private static double millisPerStep(List<Snapshot> steps, ForecastSettings settings) {
        Prediction prediction = Predictor.predict(steps.get(0), settings, null);
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        for (Snapshot step : steps.subList(1, steps.size())) {
            prediction = Predictor.predict(step, settings, prediction);
        }
        return (double) (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start)
                / 1e6
                / (steps.size() - 1);
    }
}
