package io.burstcast.benchmarks.forecast;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.answer.forecast.PresentBacklog;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.recording.forecast.ForecastWalk;
import io.burstcast.fitting.traffic.future.Clue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Closed-loop autoscaling on real traces, by the forecast's servers, by utilisation and by the backlog. The peak keeps ten servers
 * busy, and the target is a p99 wait of one service time. The autoscaler looks five times in a stretch, a new server takes 0.4 of a
 * stretch to start, and the pool shrinks after one stretch: 1, 2 and 5 minutes for a forecast of 5. The argument is the folder of
 * the traces.
 */
public final class ScalingTrials {
    private static final int PEAK_SERVERS = 10;
    private static final int MOST_SERVERS = 100;
    private static final int LOOKS = 5;
    private static final double START_UP = 0.4;
    private static final String BASIS = "utilisation 70%";

    private ScalingTrials() {}

    @FunctionalInterface
    private interface Policy {
        double servers(AutoscaledPool pool, double busy, ForecastWalk.Stop stop, double ahead);
    }

    public static void main(String[] args) throws IOException {
        Map<String, Policy> policies = new LinkedHashMap<>();
        policies.put("forecast", (pool, busy, stop, ahead) -> forecast(pool, stop, ahead, (double) pool.waiting()));
        policies.put("forecast from arrivals alone", (pool, busy, stop, ahead) -> forecast(pool, stop, ahead, null));
        for (int percent : new int[] {70, 50, 40, 30}) {
            policies.put("utilisation " + percent + "%", (pool, busy, stop, ahead) -> busy * 100 / percent);
        }
        for (double each : new double[] {1, 0.5}) {
            policies.put("backlog of " + each + " a server", (pool, busy, stop, ahead) -> pool.present() / each);
        }
        List<LoadedTrace> traces = LoadedTrace.readAll(Path.of(args[0]));
        Map<String, Double> logCosts = new LinkedHashMap<>();
        Map<String, Double> shares = new LinkedHashMap<>();
        for (LoadedTrace bare : traces) {
            Map<String, AutoscaledPool> pools = run(bare.busying(PEAK_SERVERS), policies);
            double basis = Objects.requireNonNull(pools.get(BASIS)).serverHours();
            pools.forEach((name, pool) -> {
                System.out.printf(
                        Locale.ROOT,
                        "%s, %s: %.4g server-hours, %.2f%% over target%n",
                        bare.name(),
                        name,
                        pool.serverHours(),
                        100 * pool.shareOverTarget());
                logCosts.merge(name, Math.log(pool.serverHours() / basis) / traces.size(), Double::sum);
                shares.merge(name, 100 * pool.shareOverTarget() / traces.size(), Double::sum);
            });
        }
        logCosts.forEach((name, log) -> System.out.printf(
                Locale.ROOT,
                "all, %s: %.2f times the server-hours of %s, %.1f%% over target%n",
                name,
                Math.exp(log),
                BASIS,
                shares.get(name)));
    }

    private static Map<String, AutoscaledPool> run(LoadedTrace trace, Map<String, Policy> policies) {
        Map<String, AutoscaledPool> pools = new LinkedHashMap<>();
        ForecastSettings settings =
                new ForecastSettings(ModelKind.AUTO, null, PEAK_SERVERS, new Target("p99", trace.serviceMean()));
        trace.walk(
                settings,
                trace.ahead() / LOOKS,
                stop -> policies.forEach((name, policy) -> {
                    AutoscaledPool pool = pools.computeIfAbsent(
                            name,
                            key -> new AutoscaledPool(
                                    trace,
                                    stop.time(),
                                    PEAK_SERVERS,
                                    LoadedTrace.nanos(START_UP * trace.ahead()),
                                    LoadedTrace.nanos(trace.ahead()),
                                    trace.serviceMean()));
                    double busy = pool.runUntil(stop.time());
                    pool.wish((int)
                            Math.min(MOST_SERVERS, Math.ceil(policy.servers(pool, busy, stop, trace.ahead()) - 1e-9)));
                }));
        return pools;
    }

    /** Without a count of those waiting, it does not know the pool either. Without a forecast, the pool stays as it is. */
    private static double forecast(
            AutoscaledPool pool, ForecastWalk.Stop stop, double ahead, @Nullable Double waiting) {
        if (stop.obstacle() != null) {
            return pool.servers();
        }
        ChosenQueue queue =
                waiting == null ? stop.queue() : stop.queue().withPool(new PoolSettings(pool.servers(), null));
        PresentBacklog backlog =
                waiting == null ? stop.backlog() : PresentBacklog.of(stop.snapshot(), queue, waiting, 0);
        return Objects.requireNonNullElse(
                stop.forecaster(queue, backlog, Clue.ALL).forecast(ahead).requiredServers(), MOST_SERVERS);
    }
}
