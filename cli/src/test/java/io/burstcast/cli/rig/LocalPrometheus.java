package io.burstcast.cli.rig;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/**
 * A real Prometheus on loopback, whose storage holds the scrapes of a pool that is simulated here. The pool has four servers, which
 * take 80 ms, and traffic in bursts. Scrapes that are dated ahead come into view as time passes, as live ones do.
 */
public final class LocalPrometheus implements AutoCloseable {
    public static final String HISTOGRAM = "http_request_duration_seconds";
    public static final int SCRAPE_SECONDS = 5;

    private static final double[] EDGES = {0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, Double.POSITIVE_INFINITY};

    /** The epoch second of the first scrape. */
    public final long start;

    public final String url;

    /** When each request ended, in seconds from the start, and how long it took. */
    private final List<double[]> requests = new ArrayList<>();

    private final Process process;

    /** Skips the test if Prometheus is not installed. The scrapes run from so many seconds ago to so many ahead. */
    public LocalPrometheus(Path directory, int past, int ahead, String config)
            throws IOException, InterruptedException {
        Tools.require("prometheus");
        Tools.require("promtool");
        start = System.currentTimeMillis() / 1000 - past;
        simulate(past + ahead);
        Path scrapes =
                Files.writeString(Files.createDirectories(directory).resolve("scrapes.txt"), scrapes(past + ahead));
        Tools.run("", "promtool", "tsdb", "create-blocks-from", "openmetrics", scrapes, directory.resolve("data"));
        Files.writeString(directory.resolve("prometheus.yml"), config);
        int port = Ports.next();
        url = "http://127.0.0.1:" + port;
        Path log = directory.resolve("log");
        process = new ProcessBuilder(
                        "prometheus",
                        "--config.file=prometheus.yml",
                        "--storage.tsdb.path=data",
                        "--web.listen-address=127.0.0.1:" + port)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().atMost(Duration.ofMinutes(1)).until(() -> Files.readString(log).contains("Server is ready"));
    }

    private void simulate(int seconds) {
        SplittableRandom random = new SplittableRandom(1);
        PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(4, 0.0));
        for (double time = 0; time < seconds; time += random.nextExponential() / (time % 17 < 1.5 ? 110 : 15)) {
            double end = Math.max(time, free.remove()) + 0.08 * random.nextExponential();
            free.add(end);
            requests.add(new double[] {end, end - time});
        }
    }

    /** The response times of the requests that had ended so many seconds after the start. */
    public DoubleStream responses(double until) {
        return requests.stream().filter(request -> request[0] <= until).mapToDouble(request -> request[1]);
    }

    private String scrapes(int seconds) {
        StringBuilder text = new StringBuilder();
        for (int time = 0; time <= seconds; time += SCRAPE_SECONDS) {
            double[] times = responses(time).toArray();
            String stamp = " " + (start + time) + "\n";
            for (double edge : EDGES) {
                text.append(HISTOGRAM + "_bucket{job=\"web\",le=\"" + (Double.isInfinite(edge) ? "+Inf" : edge) + "\"} "
                        + Arrays.stream(times).filter(each -> each <= edge).count() + stamp);
            }
            text.append(HISTOGRAM + "_sum{job=\"web\"} " + Arrays.stream(times).sum() + stamp);
            text.append(HISTOGRAM + "_count{job=\"web\"} " + times.length + stamp);
            text.append("up{job=\"web\",pod=\"a\"} 1" + stamp + "up{job=\"web\",pod=\"b\"} 1" + stamp);
        }
        return text + "# EOF\n";
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
