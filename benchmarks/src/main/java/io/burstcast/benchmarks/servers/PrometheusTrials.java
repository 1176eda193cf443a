package io.burstcast.benchmarks.servers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.analytics.Routing;
import io.burstcast.benchmarks.system.Bench;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds what {@code analyze} makes of a real Prometheus against what it makes of the access log of the same run. It needs nginx,
 * gunicorn and prometheus, and sends requests on loopback for a quarter of an hour. The run stays in the directory that is given
 * as the argument, and a directory that holds one already is only analysed again.
 */
public final class PrometheusTrials {
    private static final Duration RUN = Duration.ofMinutes(15);
    private static final List<String> SCRAPE_INTERVALS = List.of("5s", "15s", "60s");

    private static final ObjectMapper JSON = new ObjectMapper();

    /** The servers that are needed are those for a p99 response of so many mean service times. */
    private static final int TARGET = 8;

    private record Trial(String name, Routing routing, int servers, ServiceTime work, ArrivalProcess traffic) {}

    private static final List<Trial> TRIALS = List.of(
            trial("deep-bursts", Routing.SHARED, 4, 0.08, 1, RealServerTrials.bursts(10, 6, 90, 1.5)),
            trial("rare-bursts", Routing.SHARED, 4, 0.08, 0.5, RealServerTrials.bursts(15, 40, 75, 4)),
            trial("busy-pool", Routing.SHARED, 8, 0.24, 0.5, RealServerTrials.bursts(20, 4, 32, 3)),
            trial("round-robin", Routing.ROUND_ROBIN, 4, 0.1, 1.5, RealServerTrials.bursts(15, 3, 40, 2)),
            trial("poisson", Routing.SHARED, 3, 0.1, 1, Processes.poisson(20)),
            trial("never-full", Routing.SHARED, 20, 0.2, 0.5, RealServerTrials.bursts(15, 3, 40, 2)));

    private PrometheusTrials() {}

    private static Trial trial(
            String name, Routing routing, int servers, double service, double scv, ArrivalProcess traffic) {
        return new Trial(name, routing, servers, ServiceTime.lognormal(service, scv), traffic);
    }

    /** Runs every trial at the same time, since the workers mostly sleep. */
    public static void main(String[] args) throws IOException, InterruptedException, ExecutionException {
        Path directory =
                args.length > 0 ? Path.of(args[0]).toAbsolutePath() : Files.createTempDirectory("burstcast-scrapes-");
        if (!Files.exists(directory.resolve("data"))) {
            run(directory);
        }
        Files.writeString(directory.resolve("idle.yml"), "");
        int port = Bench.freePort();
        Process prometheus = prometheus(directory, "idle.yml", port);
        try {
            while (!Files.readString(directory.resolve("prometheus.log")).contains("Server is ready")) {
                if (prometheus.waitFor(200, TimeUnit.MILLISECONDS)) {
                    throw new IOException("Prometheus did not start: see " + directory.resolve("prometheus.log"));
                }
            }
            Bench.say(
                    "The run is in %s. Times are in ms, and 'doubled' is the p99 response on twice the servers.",
                    directory);
            Bench.say(
                    "%-12s %-13s %8s %8s %8s %8s %8s %8s %8s",
                    "", "", "arrivals", "service", "wait", "p99", "observed", "doubled", "needed");
            for (Trial trial : TRIALS) {
                compare(trial, directory.resolve(trial.name).resolve("access.jsonl"), port);
            }
        } finally {
            prometheus.destroy();
        }
    }

    /** The simple alternative is the counter alone, with random arrivals in each interval, even given the true service time. */
    private static void compare(Trial trial, Path log, int port) throws IOException {
        List<String> lines = Files.readAllLines(log);
        long first = JSON.readTree(lines.get(0)).path("msec").asLong();
        long last = JSON.readTree(lines.get(lines.size() - 1)).path("msec").asLong();
        analyze(trial, "log", List.of(log.toString()));
        for (String every : SCRAPE_INTERVALS) {
            String labels = "{job=\"" + every + "\",pool=\"" + trial.name + "\"}";
            List<String> server = List.of(
                    "--prometheus=http://127.0.0.1:" + port,
                    "--since=" + (first - 65),
                    "--until=" + (last + 62),
                    "--replicas=workers" + labels,
                    "--routing=" + trial.routing);
            analyze(
                    trial,
                    every + " histogram",
                    Stream.concat(server.stream(), Stream.of("--latency=http_request_duration_seconds" + labels))
                            .toList());
            analyze(
                    trial,
                    every + " counter",
                    Stream.concat(
                                    server.stream(),
                                    Stream.of(
                                            "--requests=http_request_duration_seconds_count" + labels,
                                            "--service=" + trial.work.spec()))
                            .toList());
        }
    }

    private static void analyze(Trial trial, String from, List<String> input) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Bench.LAUNCHER,
                "analyze",
                "--json",
                "--what-if=servers=" + 2 * trial.servers,
                "--target=response-p99=" + TARGET * trial.work.mean() + "s"));
        command.addAll(input);
        Process analyze = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        JsonNode stream = JSON.readTree(analyze.getInputStream()).at("/streams/0");
        Bench.say(
                "%-12s %-13s %8d %8.0f %8.0f %8.0f %8.0f %8.0f %8s %s",
                trial.name,
                from,
                stream.at("/arrivals").asLong(),
                millis(stream, "/predictions/0/queue/serviceMean"),
                millis(stream, "/predictions/0/wait/mean"),
                millis(stream, "/predictions/0/response/p99"),
                millis(stream, "/observed/response/p99"),
                millis(stream, "/whatIfs/0/response/p99"),
                stream.at("/predictions/0/capacity/requiredServers").asText("none"),
                stream.at("/status").asText());
    }

    private static double millis(JsonNode stream, String pointer) {
        return 1e3 * stream.at(pointer).asDouble(Double.NaN);
    }

    private static void run(Path directory) throws IOException, InterruptedException, ExecutionException {
        Map<NginxPool, Integer> pools = new LinkedHashMap<>();
        List<Callable<Void>> clients = new ArrayList<>();
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Trial trial : TRIALS) {
                NginxPool pool = new NginxPool(directory.resolve(trial.name));
                pools.put(pool, trial.servers);
                pool.start(trial.servers, trial.routing);
                clients.add(() -> send(pool, trial, threads));
            }
            try (LogExporter exporter = new LogExporter(pools)) {
                Files.writeString(
                        directory.resolve("prometheus.yml"),
                        SCRAPE_INTERVALS.stream()
                                .map(every -> "  - {job_name: " + every + ", scrape_interval: " + every
                                        + ", static_configs: [targets: ['127.0.0.1:" + exporter.port + "']]}\n")
                                .collect(Collectors.joining("", "scrape_configs:\n", "")));
                Process prometheus = prometheus(directory, "prometheus.yml", Bench.freePort());
                try {
                    // Every job must scrape once before the first request and once after the last.
                    Thread.sleep(70_000);
                    for (Future<Void> done : threads.invokeAll(clients)) {
                        done.get();
                    }
                    Thread.sleep(62_000);
                } finally {
                    prometheus.destroy();
                    prometheus.waitFor();
                }
            }
        } finally {
            pools.keySet().forEach(NginxPool::close);
            threads.shutdownNow();
        }
    }

    private static Process prometheus(Path directory, String config, int port) throws IOException {
        return new ProcessBuilder(
                        "prometheus",
                        "--config.file=" + config,
                        "--storage.tsdb.path=data",
                        "--web.listen-address=127.0.0.1:" + port)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("prometheus.log").toFile())
                .start();
    }

    private static @Nullable Void send(NginxPool pool, Trial trial, ExecutorService threads)
            throws InterruptedException, ExecutionException {
        Sampler times = trial.traffic.sampler(TRIALS.indexOf(trial));
        SplittableRandom random = new SplittableRandom(TRIALS.indexOf(trial));
        List<Future<?>> pending = new ArrayList<>();
        long start = System.nanoTime();
        for (double time = times.nextTime(); time < RUN.toSeconds(); time = times.nextTime()) {
            TimeUnit.NANOSECONDS.sleep(start + Math.round(time * 1e9) - System.nanoTime());
            String request = String.format(Locale.ROOT, "/?%.4f", trial.work.sample(random));
            pending.add(threads.submit(() -> RealServerTrials.exchange(pool, request)));
        }
        for (Future<?> each : pending) {
            each.get();
        }
        return null;
    }
}
