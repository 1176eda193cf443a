package io.burstcast.benchmarks.servers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.analytics.Routing;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sends the same bursty requests to a real pool and to a larger one, and gives {@code analyze} only the first one's log, with no
 * flag but the what-if. It needs nginx and gunicorn, sends 35,000 requests on loopback, and takes about four minutes. The logs
 * stay in the directory that is given as the argument, or in a temporary one.
 */
public final class RealServerTrials {
    private static final int REQUESTS = 3500;

    /**
     * One pool and its traffic, whose rate switches between a calm and a busy level.
     *
     * @param larger the servers of the second run, or the same for none
     * @param grows whether the first pool itself grows to that size half-way through
     */
    private record Trial(
            String name,
            Routing routing,
            int servers,
            int larger,
            boolean grows,
            ServiceTime work,
            ArrivalProcess traffic) {}

    private static final List<Trial> TRIALS = List.of(
            new Trial(
                    "deep-bursts", Routing.SHARED, 4, 8, false, ServiceTime.lognormal(0.08, 1), bursts(10, 6, 90, 1.5)),
            new Trial(
                    "busy-pool", Routing.SHARED, 8, 10, false, ServiceTime.lognormal(0.24, 0.5), bursts(20, 4, 32, 3)),
            new Trial(
                    "round-robin",
                    Routing.ROUND_ROBIN,
                    4,
                    6,
                    false,
                    ServiceTime.lognormal(0.1, 1.5),
                    bursts(15, 3, 40, 2)),
            new Trial("random", Routing.RANDOM, 4, 6, false, ServiceTime.lognormal(0.09, 1), bursts(15, 3, 40, 2)),
            new Trial(
                    "never-full", Routing.SHARED, 30, 30, false, ServiceTime.lognormal(0.2, 0.5), bursts(15, 3, 40, 2)),
            new Trial("scaled-up", Routing.SHARED, 4, 6, true, ServiceTime.lognormal(0.14, 1), bursts(15, 3, 40, 2)));

    private RealServerTrials() {}

    static ArrivalProcess bursts(double calm, double calmSeconds, double busy, double busySeconds) {
        return Processes.mmpp(
                new double[][] {{-1 / calmSeconds, 1 / calmSeconds}, {1 / busySeconds, -1 / busySeconds}},
                new double[] {calm, busy});
    }

    /** Runs every trial at the same time, since the workers mostly sleep. */
    public static void main(String[] args) throws IOException, InterruptedException, ExecutionException {
        Path directory =
                args.length > 0 ? Path.of(args[0]).toAbsolutePath() : Files.createTempDirectory("burstcast-servers-");
        Map<NginxPool, Trial> pools = new LinkedHashMap<>();
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Trial trial : TRIALS) {
                for (int servers :
                        trial.grows ? Set.of(trial.servers) : new TreeSet<>(List.of(trial.servers, trial.larger))) {
                    NginxPool pool = new NginxPool(directory.resolve(trial.name + "-" + servers));
                    pools.put(pool, trial);
                    pool.start(servers, trial.routing);
                }
            }
            Thread.sleep(2000);
            List<Callable<Void>> clients = new ArrayList<>();
            pools.forEach((pool, trial) -> clients.add(() -> send(pool, trial, threads)));
            for (Future<Void> done : threads.invokeAll(clients)) {
                done.get();
            }
        } finally {
            pools.keySet().forEach(NginxPool::close);
            threads.shutdownNow();
        }
        System.out.println("Real / from the log, in ms. The logs are in " + directory);
        for (Trial trial : TRIALS) {
            List<NginxPool> runs = pools.keySet().stream()
                    .filter(pool -> trial.equals(pools.get(pool)))
                    .toList();
            report(trial, runs, "access.jsonl");
            report(trial, runs, "access.log");
        }
    }

    /** Each request is sent at its time on a connection of its own, whatever has become of those before it. */
    private static @Nullable Void send(NginxPool pool, Trial trial, ExecutorService threads)
            throws InterruptedException, ExecutionException {
        Sampler times = trial.traffic.sampler(TRIALS.indexOf(trial));
        SplittableRandom random = new SplittableRandom(TRIALS.indexOf(trial));
        List<Future<?>> pending = new ArrayList<>();
        long start = System.nanoTime();
        for (int i = 0; i < REQUESTS; i++) {
            TimeUnit.NANOSECONDS.sleep(start + Math.round(times.nextTime() * 1e9) - System.nanoTime());
            String request = String.format(Locale.ROOT, "/?%.4f", trial.work.sample(random));
            pending.add(threads.submit(() -> exchange(pool, request)));
            if (trial.grows && i == REQUESTS / 2) {
                pending.add(threads.submit(() -> {
                    pool.grow(trial.larger - trial.servers);
                    return true;
                }));
            }
        }
        for (Future<?> each : pending) {
            each.get();
        }
        return null;
    }

    static String exchange(NginxPool pool, String path) throws IOException {
        String reply = pool.get(path);
        if (!reply.startsWith("HTTP/1.1 200")) {
            throw new IOException("nginx answered: " + reply.lines().findFirst().orElse("nothing"));
        }
        return reply;
    }

    private static void report(Trial trial, List<NginxPool> runs, String log) throws IOException {
        Process analyze = new ProcessBuilder(
                        System.getProperty("burstcast.launcher"),
                        "analyze",
                        runs.get(0).directory.resolve(log).toString(),
                        "--try-servers",
                        String.valueOf(trial.larger),
                        "--json")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        JsonNode stream = new ObjectMapper().readTree(analyze.getInputStream()).at("/streams/0");
        JsonNode queue = stream.at("/predictions/0/queue");
        NginxPool.Truth real = runs.get(0).truth(queue.at("/inferred/resized").asDouble(0));
        System.out.printf(
                Locale.ROOT,
                "%-12s %-13s %s; %d %s / %d %s (%s to %s); service %s; observed wait %s; predicted %s",
                trial.name,
                log,
                stream.get("status").asText(),
                trial.grows ? trial.larger : trial.servers,
                trial.routing,
                queue.get("servers").asInt(),
                queue.get("routing").asText(),
                queue.at("/inferred/fewestServers"),
                queue.at("/inferred/mostServers").asText("any"),
                pair(real.service(), queue.get("serviceMean")),
                pair(real.meanWait(), stream.at("/observed/wait/mean")),
                waits(real, stream, 0));
        System.out.println(
                runs.size() == 1
                        ? ""
                        : "; on " + trial.larger + " servers "
                                + waits(runs.get(1).truth(0), stream, 1));
    }

    /** With Kingman's formula in Allen and Cunneen's form, for the same inferred queue, as the simple alternative. */
    private static String waits(NginxPool.Truth real, JsonNode stream, int index) {
        JsonNode prediction = stream.at("/predictions/" + index);
        double variability = (stream.at("/traffic/gapScv").asDouble()
                        + prediction.at("/queue/serviceScv").asDouble())
                / 2;
        return String.format(
                Locale.ROOT,
                "mean %s (Kingman %.0f), p99 %s",
                pair(real.meanWait(), prediction.at("/wait/mean")),
                1e3 * variability * prediction.at("/mm1/mean").asDouble(),
                pair(real.p99Wait(), prediction.at("/wait/p99")));
    }

    private static String pair(double real, JsonNode found) {
        return String.format(Locale.ROOT, "%.0f / %.0f", 1e3 * real, 1e3 * found.asDouble(Double.NaN));
    }
}
