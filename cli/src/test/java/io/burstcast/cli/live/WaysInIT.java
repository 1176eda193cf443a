package io.burstcast.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.LocalPrometheus;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.StockBroker;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged service with the ways in that need no producer, through {@code kill -9}. */
@Tag("long")
class WaysInIT {
    private static final String TOKEN = "s3cret";
    private static final int SPANS = 3000;

    @TempDir
    Path directory;

    private final SplittableRandom random = new SplittableRandom(1);
    private final PriorityQueue<Double> free = new PriorityQueue<>(List.of(0.0, 0.0));
    private final long epoch = System.currentTimeMillis() / 1000 - 600;
    private double arrival;

    private Instance service(int kafka, Object... more) throws IOException {
        Instance service = new Instance(
                directory.resolve("service"),
                Stream.concat(Stream.of("run", "--kafka-port", kafka, "--step", "1s"), Stream.of(more))
                        .toArray());
        service.environment.put("BURSTCAST_HTTP_TOKEN", TOKEN);
        service.environment.put("BURSTCAST_AHEAD", "none");
        return service;
    }

    private static void expectTotal(Instance service, String stream, long total) {
        service.eventually(() -> assertThat(
                        service.json("/api/v1/streams/" + stream).path("total").asLong())
                .as(stream)
                .isEqualTo(total));
    }

    /** One life of an instrumented M/M/2 at a load of 0.6, whose mean service is 50 ms. */
    private void exportSpans(Instance service) {
        OtlpHttpSpanExporter exporter = OtlpHttpSpanExporter.builder()
                .setEndpoint("http://127.0.0.1:" + service.port + "/v1/traces")
                .setCompression("gzip")
                .addHeader("Authorization", "Bearer " + TOKEN)
                .setTimeout(Duration.ofMinutes(1))
                .build();
        try (SdkTracerProvider provider = SdkTracerProvider.builder()
                .setResource(Resource.create(Attributes.of(AttributeKey.stringKey("service.name"), "shop")))
                .addSpanProcessor(BatchSpanProcessor.builder(exporter)
                        .setMaxQueueSize(2 * SPANS)
                        .build())
                .build()) {
            Tracer tracer = provider.get("test");
            for (int i = 0; i < SPANS; i++) {
                arrival += random.nextExponential() / 24;
                double end = Math.max(arrival, free.remove()) + 0.05 * random.nextExponential();
                free.add(end);
                tracer.spanBuilder("GET")
                        .setSpanKind(SpanKind.SERVER)
                        .setAttribute("http.route", i % 4 == 0 ? "/search" : "/item/{id}")
                        .setStartTimestamp(at(arrival))
                        .startSpan()
                        .end(at(end));
            }
            assertThat(provider.forceFlush().join(2, TimeUnit.MINUTES).isSuccess())
                    .isTrue();
        }
    }

    private Instant at(double seconds) {
        return Instant.ofEpochSecond(epoch, Math.round(seconds * 1e9));
    }

    private String line(int number) {
        return String.format(
                Locale.ROOT, "{\"msec\":%.3f,\"status\":200,\"request_time\":0.004}\n", epoch + number / 100.0);
    }

    private void append(Path log, int from, int to) throws IOException {
        Files.writeString(
                log,
                IntStream.range(from, to).mapToObj(this::line).collect(Collectors.joining()),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    @Test
    void spansALogAndAPipe_areEachCountedOnce_throughACrash() throws Exception {
        int kafka = Ports.next();
        Path log = directory.resolve("access.log");
        append(log, 0, 500);
        try (Instance service = service(kafka, "--receive", "--follow", log).start()) {
            Path said = directory.resolve("send.log");
            ProcessBuilder builder = new ProcessBuilder(
                            Instance.HOME.resolve("bin/burstcast").toString(),
                            "send",
                            "-",
                            "--stream=piped",
                            "--bootstrap=127.0.0.1:" + kafka)
                    .redirectErrorStream(true)
                    .redirectOutput(said.toFile());
            builder.environment().put("JAVA_OPTS", service.environment.get("JAVA_OPTS"));
            Process send = builder.start();
            try (PrintStream pipe = new PrintStream(send.getOutputStream(), true, UTF_8)) {
                IntStream.range(0, 100).forEach(i -> pipe.print(line(i)));
                exportSpans(service);
                expectTotal(service, "default", 500);
                expectTotal(service, "piped", 100);

                // The crash comes while these are on their way.
                append(log, 500, 30_000);
                Thread.sleep(400);
                service.kill();
                append(log, 30_000, 30_100);
                Files.move(log, directory.resolve("access.log.1"));
                append(log, 30_100, 30_500);
                IntStream.range(100, 200).forEach(i -> pipe.print(line(i)));
                await().atMost(Duration.ofMinutes(1))
                        .until(() -> Files.readString(said).contains("does not answer"));
                service.start();
                exportSpans(service);
                expectTotal(service, "piped", 200);
            } finally {
                send.waitFor(1, TimeUnit.MINUTES);
                send.destroyForcibly();
            }

            assertThat(Files.readString(said)).contains("Sent 200 arrivals");
            expectTotal(service, "default", 30_500);
            expectTotal(service, "shop", 2 * SPANS);
            service.eventually(() -> {
                JsonNode shop = service.json("/api/v1/streams/shop");
                assertThat(shop.at("/prediction/queue/servers").asInt()).isEqualTo(2);
                // M/M/2 waits ρ² / (1 − ρ²) service times.
                assertThat(shop.at("/prediction/wait/mean").asDouble())
                        .isCloseTo(0.05 * 0.36 / 0.64, withinPercentage(30));
                assertThat(shop.path("sources").findValuesAsText("value")).contains("/search", "/item/{id}");
            });
            assertThat(service.series("rejected_records_total", "reason").values())
                    .allMatch(count -> count == 0);
        }
    }

    @Test
    void prometheus_isPolledWithoutAGapOrAnOverlap_throughACrash() throws Exception {
        int past = 300;
        int ahead = 60;
        try (LocalPrometheus prometheus = new LocalPrometheus(directory.resolve("prometheus"), past, ahead, "");
                Instance service = service(
                                Ports.next(),
                                "--prometheus",
                                prometheus.url,
                                "--latency",
                                LocalPrometheus.HISTOGRAM,
                                "--replicas",
                                "2 * sum(up)")
                        .start()) {
            service.eventually(() -> assertThat(
                            service.json("/api/v1/streams/web").path("total").asLong())
                    .isPositive());
            service.kill();
            service.start();

            expectTotal(service, "web", prometheus.responses(past + ahead).count());
            assertThat(service.json("/api/v1/streams/web").path("incidents"))
                    .noneMatch(each -> each.path("cause").asText().equals("gap"));
            JsonNode prediction = service.json("/api/v1/streams/web").path("prediction");
            assertThat(prediction.path("arrivals").asLong())
                    .isEqualTo(prometheus.responses(past + ahead).count());
            assertThat(prediction.at("/queue/servers").asInt()).isEqualTo(4);
            assertThat(prediction.at("/response/mean").asDouble())
                    .isCloseTo(prometheus.responses(past + ahead).average().orElseThrow(), withinPercentage(30));
            assertThat(prediction.path("reasons").findValuesAsText("code")).contains("reconstructed");
        }
    }

    @Test
    void prometheus_isPolledByOneOfTwoInstances_andTheOtherTakesOver() throws Exception {
        int past = 120;
        int ahead = 120;
        try (StockBroker broker = new StockBroker(directory.resolve("broker"));
                LocalPrometheus prometheus = new LocalPrometheus(directory.resolve("prometheus"), past, ahead, "");
                Instance first = poller("first", broker, prometheus);
                Instance second = poller("second", broker, prometheus)) {
            broker.start();
            first.start()
                    .eventually(() -> assertThat(first.json("/api/v1/streams/web")
                                    .path("total")
                                    .asLong())
                            .isPositive());
            second.start();
            first.kill();
            assertThat(System.currentTimeMillis() / 1000)
                    .as("scrapes are still to come")
                    .isLessThan(prometheus.start + past + ahead);

            expectTotal(second, "web", prometheus.responses(past + ahead).count());
        }
    }

    private Instance poller(String name, StockBroker broker, LocalPrometheus prometheus) throws IOException {
        return new Instance(
                directory.resolve(name),
                "run",
                "--bootstrap",
                broker.address,
                "--step",
                "1s",
                "--prometheus",
                prometheus.url,
                "--latency",
                LocalPrometheus.HISTOGRAM);
    }
}
