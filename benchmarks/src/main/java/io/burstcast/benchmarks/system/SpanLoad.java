package io.burstcast.benchmarks.system;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.protobuf.ByteString;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;

/**
 * Exports spans to {@code run --receive} with its embedded broker and a 512 MB heap, in gzipped protobuf and the batches of 512 that
 * the SDKs send. Every span is a request, which is the dearest case, and each service is a pool of its own.
 */
final class SpanLoad {
    private static final int SPANS_A_SECOND = 20_000;
    private static final int SERVICES = 20;
    private static final int SERVERS = 16;
    private static final int BATCH = 512;
    private static final double SERVICE_SECONDS = 0.01;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] arrivals = new double[SERVICES];
    private final double[][] free = new double[SERVICES][SERVERS];
    /** Exporters wait for their answers, so a service that is too slow shows as a lower rate. */
    private final Semaphore underWay = new Semaphore(8);

    private final AtomicLong accepted = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();
    private final int port = Bench.freePort();
    private final Bench bench;
    private long epochNanos;

    SpanLoad(Bench bench) throws IOException {
        this.bench = bench;
    }

    void run(int minutes) throws IOException, InterruptedException {
        ProcessBuilder builder = Bench.builder(
                Bench.LAUNCHER,
                "run",
                "--receive",
                "--port",
                port,
                "--kafka-port",
                Bench.freePort(),
                "--data-dir",
                bench.directory.resolve("data"),
                "--window",
                "2m",
                "--target",
                "response-p99=1s");
        builder.environment().put("JAVA_OPTS", "-Xmx512m");
        ProcessHandle service = bench.start(builder).toHandle();
        while (!isReady()) {
            Thread.sleep(500);
        }
        epochNanos = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis());
        long start = System.nanoTime();
        long batches = 0;
        for (int minute = 1; minute <= minutes; minute++) {
            double cpu = Bench.cpuSeconds(service);
            long before = batches;
            for (; System.nanoTime() - start < TimeUnit.MINUTES.toNanos(minute); batches++) {
                TimeUnit.NANOSECONDS.sleep(
                        start + (batches + SERVICES) * BATCH * 1_000_000_000L / SPANS_A_SECOND - System.nanoTime());
                underWay.acquire();
                export((int) (batches % SERVICES));
            }
            double spans = (double) (batches - before) * BATCH;
            Bench.say(
                    "minute %d: %,.0f spans a second at %.1f µs of CPU each; %,d refused and %,.0f not yet counted; %d MB of live heap",
                    minute,
                    spans / 60,
                    1e6 * (Bench.cpuSeconds(service) - cpu) / spans,
                    refused.get(),
                    (double) accepted.get() - counted(),
                    liveMegabytes(service));
        }
        Thread.sleep(25_000);
        Bench.say("in the end: %,d sent, %,d accepted, %,.0f counted", batches * BATCH, accepted.get(), counted());
    }

    private boolean isReady() throws InterruptedException {
        try {
            return new String(Bench.get(port, "/ready", "identity"), US_ASCII).startsWith("ok");
        } catch (IOException notListening) {
            return false;
        }
    }

    private double counted() throws IOException, InterruptedException {
        return Bench.values(new String(Bench.get(port, "/metrics", "identity"), US_ASCII), "burstcast_arrivals_total")
                .getSum();
    }

    /** The last line of the histogram has the bytes of all live objects. */
    private long liveMegabytes(ProcessHandle service) throws IOException {
        Process histogram = Bench.builder(
                        Path.of(System.getProperty("java.home"), "bin", "jcmd"), service.pid(), "GC.class_histogram")
                .start();
        String text = new String(histogram.getInputStream().readAllBytes(), US_ASCII).strip();
        return Long.parseLong(text.substring(text.lastIndexOf(' ') + 1)) >> 20;
    }

    private void export(int service) throws IOException {
        ExportTraceServiceRequest.Builder request = ExportTraceServiceRequest.newBuilder();
        ResourceSpans.Builder resource = request.addResourceSpansBuilder();
        resource.getResourceBuilder()
                .addAttributes(attribute("service.name", "service-" + service))
                .addAttributes(attribute("service.instance.id", "instance-" + service))
                .addAttributes(attribute("telemetry.sdk.language", "java"));
        ScopeSpans.Builder scope = resource.addScopeSpansBuilder();
        for (int i = 0; i < BATCH; i++) {
            scope.addSpans(span(service));
        }
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(body)) {
            out.write(request.build().toByteArray());
        }
        post(HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/v1/traces"))
                .headers("Content-Type", "application/x-protobuf", "Content-Encoding", "gzip")
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toByteArray()))
                .build());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The totals show what was lost.
    private void post(HttpRequest request) {
        http.sendAsync(request, HttpResponse.BodyHandlers.discarding()).whenComplete((reply, fault) -> {
            (fault == null && reply.statusCode() == 200 ? accepted : refused).addAndGet(BATCH);
            underWay.release();
        });
    }

    private Span span(int service) {
        arrivals[service] += random.nextExponential() * SERVICES / SPANS_A_SECOND;
        double[] servers = free[service];
        Arrays.sort(servers);
        servers[0] = Math.max(servers[0], arrivals[service]) + SERVICE_SECONDS * random.nextExponential();
        byte[] ids = new byte[24];
        random.nextBytes(ids);
        String route = "/route/" + (char) ('a' + random.nextInt(10));
        return Span.newBuilder()
                .setTraceId(ByteString.copyFrom(ids, 0, 16))
                .setSpanId(ByteString.copyFrom(ids, 16, 8))
                .setName("GET " + route)
                .setKind(Span.SpanKind.SPAN_KIND_SERVER)
                .setStartTimeUnixNano(epochNanos + (long) (arrivals[service] * 1e9))
                .setEndTimeUnixNano(epochNanos + (long) (servers[0] * 1e9))
                .addAttributes(attribute("http.route", route))
                .addAttributes(attribute("http.request.method", "GET"))
                .addAttributes(attribute("http.response.status_code", "200"))
                .addAttributes(attribute("url.path", route))
                .addAttributes(attribute("url.scheme", "http"))
                .addAttributes(attribute("user_agent.original", "Mozilla/5.0 (X11; Linux x86_64)"))
                .build();
    }

    private static KeyValue attribute(String key, String value) {
        return KeyValue.newBuilder()
                .setKey(key)
                .setValue(AnyValue.newBuilder().setStringValue(value))
                .build();
    }
}
