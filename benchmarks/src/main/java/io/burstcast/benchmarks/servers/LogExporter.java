package io.burstcast.benchmarks.servers;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.burstcast.benchmarks.system.Bench;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/** Counts the requests in the logs of some pools for Prometheus, with the buckets that its client libraries have by default. */
final class LogExporter implements AutoCloseable {
    private static final Duration[] BUCKETS = LongStream.of(5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);
    private static final ObjectMapper JSON = new ObjectMapper();

    final int port = Bench.freePort();

    private final PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<NginxPool, Long> counted = new HashMap<>();
    private final HttpServer server;

    /** The map gives each pool's workers. Each is labelled with the name of its directory. */
    LogExporter(Map<NginxPool, Integer> pools) throws IOException {
        pools.forEach((pool, workers) ->
                Gauge.builder("workers", () -> workers).tag("pool", name(pool)).register(meters));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
        server.createContext("/metrics", exchange -> {
            for (NginxPool pool : pools.keySet()) {
                countNewLines(pool);
            }
            byte[] body = meters.scrape().getBytes(StandardCharsets.UTF_8);
            exchange.getResponseHeaders().add("Content-Type", "text/plain; version=0.0.4");
            exchange.sendResponseHeaders(200, body.length);
            try (exchange) {
                exchange.getResponseBody().write(body);
            }
        });
        server.start();
    }

    private static String name(NginxPool pool) {
        return pool.directory.getFileName().toString();
    }

    private void countNewLines(NginxPool pool) throws IOException {
        Timer timer = Timer.builder("http.request.duration")
                .tag("pool", name(pool))
                .serviceLevelObjectives(BUCKETS)
                .register(meters);
        long from = counted.getOrDefault(pool, 0L);
        String text;
        try (InputStream log = Files.newInputStream(pool.directory.resolve("access.jsonl"))) {
            log.skipNBytes(from);
            text = new String(log.readAllBytes(), StandardCharsets.US_ASCII);
        }
        text = text.substring(0, text.lastIndexOf('\n') + 1);
        counted.put(pool, from + text.length());
        for (String line : text.lines().toList()) {
            timer.record(Duration.ofMillis(
                    Math.round(1e3 * JSON.readTree(line).path("request_time").asDouble())));
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
