package io.burstcast.benchmarks.servers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.analytics.Routing;
import io.burstcast.benchmarks.system.Bench;
import io.burstcast.model.Sampler;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * Puts real pools through a stall, an outage, a gap in their log, slow service and a surge, while the service reads their logs
 * and a real Prometheus runs the shipped rules. It needs nginx, gunicorn and prometheus, and takes 15 minutes on loopback.
 */
public final class IncidentDrill {
    private static final int WORKERS = 8;
    private static final int BEGINS = 400;
    private static final int ENDS = 880;

    /** What slow service and a surge multiply the load by, which takes it from 0.4 to 1.1. */
    private static final double OVERLOAD = 2.75;

    private static final ServiceTime WORK = ServiceTime.lognormal(0.08, 0.5);
    private static final ObjectMapper JSON = new ObjectMapper();

    private enum Trouble {
        /** None, but a third of the requests are for static files. */
        STATIC(0),
        STALL(12),
        OUTAGE(180),
        GAP(45),
        SLOW(180),
        SURGE(180);

        final int lasts;

        Trouble(int lasts) {
            this.lasts = lasts;
        }

        String stream() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final long start = System.nanoTime();

    private IncidentDrill() {}

    /** The argument is a directory in which the logs stay. */
    public static void main(String[] args) throws IOException, InterruptedException, ExecutionException {
        Path directory = Files.createDirectories(
                args.length > 0 ? Path.of(args[0]).toAbsolutePath() : Files.createTempDirectory("burstcast-drill-"));
        Map<Trouble, NginxPool> pools = new EnumMap<>(Trouble.class);
        try (Bench bench = new Bench()) {
            int http = Bench.freePort();
            int kafka = Bench.freePort();
            int prometheus = Bench.freePort();
            bench.start(logged(
                    directory,
                    "service",
                    Bench.LAUNCHER,
                    "run",
                    "--port",
                    http,
                    "--kafka-port",
                    kafka,
                    "--data-dir",
                    bench.directory.resolve("data"),
                    "--target",
                    "response-p99=1s"));
            Path rules = Path.of(Bench.LAUNCHER).toAbsolutePath().resolveSibling("dashboards/prometheus/rules");
            Path config = Files.writeString(bench.directory.resolve("prometheus.yml"), """
                    global: {scrape_interval: 10s, evaluation_interval: 10s}
                    rule_files: ["%s/*.yml"]
                    scrape_configs: [{job_name: burstcast, static_configs: [{targets: ["127.0.0.1:%d"]}]}]
                    """.formatted(rules, http));
            bench.start(logged(
                    directory,
                    "prometheus",
                    "prometheus",
                    "--config.file=" + config,
                    "--storage.tsdb.path=" + bench.directory.resolve("tsdb"),
                    "--web.listen-address=127.0.0.1:" + prometheus));
            for (Trouble trouble : Trouble.values()) {
                NginxPool pool = new NginxPool(directory.resolve(trouble.stream()));
                pools.put(trouble, pool);
                pool.start(WORKERS, Routing.SHARED);
            }
            Thread.sleep(20_000);
            Process send = bench.start(
                    logged(directory, "send", Bench.LAUNCHER, "send", "-", "--bootstrap", "127.0.0.1:" + kafka));
            new IncidentDrill().run(pools, send.getOutputStream(), http, prometheus);
        } finally {
            pools.values().forEach(NginxPool::close);
        }
    }

    private static ProcessBuilder logged(Path directory, String name, Object... command) {
        return Bench.builder(command)
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve(name + ".log").toFile());
    }

    private double now() {
        return (System.nanoTime() - start) / 1e9;
    }

    private void sleepUntil(double seconds) throws InterruptedException {
        TimeUnit.NANOSECONDS.sleep(Math.round((seconds - now()) * 1e9));
    }

    private static boolean during(Trouble trouble, Trouble kind, double time) {
        return trouble == kind && time >= BEGINS && time < BEGINS + kind.lasts;
    }

    private void run(Map<Trouble, NginxPool> pools, OutputStream send, int http, int prometheus)
            throws IOException, InterruptedException, ExecutionException {
        List<Future<Boolean>> tasks = new ArrayList<>();
        pools.forEach((trouble, pool) -> {
            tasks.add(threads.submit(() -> load(trouble, pool)));
            tasks.add(threads.submit(() -> ship(trouble, pool, send)));
            tasks.add(threads.submit(() -> sabotage(trouble, pool)));
        });
        try {
            Map<String, String> said = new HashMap<>();
            for (int second = 120; second <= ENDS; second += 5) {
                sleepUntil(second);
                for (Trouble trouble : Trouble.values()) {
                    JsonNode stream = JSON.readTree(Bench.get(http, "/api/v1/streams/" + trouble.stream(), "identity"));
                    String state = stateOf(stream, firing(prometheus, trouble));
                    if (!state.equals(said.put(trouble.stream(), state))) {
                        Bench.say(
                                "%-7s %+5d s  %s%n                 %s",
                                trouble.stream(),
                                second - BEGINS,
                                state,
                                stream.at("/conclusion/text").asText());
                    }
                }
            }
            for (Future<Boolean> task : tasks) {
                task.get();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private static String stateOf(JsonNode stream, List<String> alerts) {
        return String.format(
                Locale.ROOT,
                "%s, %s%s; %s servers, needs %s, scale to %s; incidents %s; firing %s",
                stream.path("status").asText(),
                stream.at("/conclusion/state").asText(),
                stream.at("/conclusion/held").asBoolean() ? ", held" : "",
                stream.at("/prediction/queue/servers"),
                stream.at("/conclusion/servers"),
                stream.at("/forecast/stretches/0/requiredServers"),
                stream.path("incidents").findValuesAsText("cause"),
                alerts);
    }

    private static List<String> firing(int prometheus, Trouble trouble) throws IOException, InterruptedException {
        String query = URLEncoder.encode(
                "ALERTS{alertstate='firing',stream='" + trouble.stream() + "'}", StandardCharsets.UTF_8);
        return JSON
                .readTree(Bench.get(prometheus, "/api/v1/query?query=" + query, "identity"))
                .findValuesAsText("alertname")
                .stream()
                .distinct()
                .sorted()
                .toList();
    }

    /** Forty requests a second, each at its time whatever has become of those before it. */
    @SuppressWarnings("FutureReturnValueIgnored") // nginx logs what became of each request.
    private boolean load(Trouble trouble, NginxPool pool) throws InterruptedException {
        Sampler times =
                RealServerTrials.bursts(20, 1, 60, 1).sampler(trouble.stream().hashCode());
        SplittableRandom random = new SplittableRandom(trouble.stream().hashCode());
        for (double time = times.nextTime(); time < ENDS; time = times.nextTime()) {
            sleepUntil(time);
            int requests = during(trouble, Trouble.SURGE, time) ? (int) (OVERLOAD + random.nextDouble()) : 1;
            for (int i = 0; i < requests; i++) {
                String path = String.format(
                        Locale.ROOT,
                        "/?%.4f",
                        WORK.sample(random) * (during(trouble, Trouble.SLOW, time) ? OVERLOAD : 1));
                threads.submit(() -> pool.get(path));
            }
            if (trouble == Trouble.STATIC && random.nextBoolean()) {
                threads.submit(() -> pool.get("/static/logo.gif"));
            }
        }
        return true;
    }

    /** Follows the log as a shipper would, and names its stream in each line. */
    private boolean ship(Trouble trouble, NginxPool pool, OutputStream send) throws IOException, InterruptedException {
        try (InputStream log = Files.newInputStream(pool.directory.resolve("access.jsonl"))) {
            for (String rest = ""; now() < ENDS; Thread.sleep(100)) {
                String text = rest + new String(log.readAllBytes(), StandardCharsets.UTF_8);
                int whole = text.lastIndexOf('\n') + 1;
                rest = text.substring(whole);
                if (!during(trouble, Trouble.GAP, now())) {
                    synchronized (this) {
                        send.write(text.substring(0, whole)
                                .replace("{", "{\"stream\":\"" + trouble.stream() + "\",")
                                .getBytes(StandardCharsets.UTF_8));
                        send.flush();
                    }
                }
            }
        }
        return true;
    }

    private boolean sabotage(Trouble trouble, NginxPool pool) throws IOException, InterruptedException {
        sleepUntil(BEGINS);
        if (trouble == Trouble.STALL) {
            pool.signalWorkers("STOP");
            sleepUntil(BEGINS + trouble.lasts);
            pool.signalWorkers("CONT");
        } else if (trouble == Trouble.OUTAGE) {
            pool.takeDown(WORKERS, Duration.ofSeconds(trouble.lasts));
        }
        return true;
    }
}
