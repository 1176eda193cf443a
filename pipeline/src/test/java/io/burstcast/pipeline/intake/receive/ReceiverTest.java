package io.burstcast.pipeline.intake.receive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.UnknownFieldSet;
import io.burstcast.fitting.Prediction;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.record.RecordParser;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.intake.StandardRecords;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.web.WebServer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ReceiverTest {
    private static final String TRACES = "/v1/traces";
    private static final String LINES = "/api/v1/arrivals";
    private static final String PROTOBUF = "application/x-protobuf";
    private static final String JSON = "application/json";
    private static final byte[] LINE = "{\"time\": 1760000000.5}\n".getBytes(UTF_8);
    private static final long START = 1_760_000_000_000_000_000L;
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private MockProducer<byte[], byte[]> kafka = producer(true);
    private final AtomicInteger requests = new AtomicInteger();
    private Settings settings;
    private Receiver receiver;
    private WebServer server;

    private static MockProducer<byte[], byte[]> producer(boolean answers) {
        return new MockProducer<>(answers, null, new ByteArraySerializer(), new ByteArraySerializer());
    }

    private void listen(Map<String, String> flags) throws IOException {
        settings = Settings.load(Map.of("http.port", "0", "receive", "true"), null, Map.of(), flags);
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        receiver = new Receiver(settings, meters);
        server = WebServer.start(
                settings.http(),
                new Board(),
                meters,
                new WebServer.Probes(Optional::empty, Optional::empty),
                routes -> {
                    receiver.addTo(routes);
                    routes.after(context -> requests.incrementAndGet());
                });
    }

    private void start(Map<String, String> flags) throws IOException {
        listen(flags);
        receiver.open(kafka);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private CompletableFuture<HttpResponse<byte[]>> send(
            String path, String type, HttpRequest.BodyPublisher body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path))
                .header("Content-Type", type)
                .POST(body);
        return HTTP.sendAsync(
                (headers.length == 0 ? request : request.headers(headers)).build(),
                HttpResponse.BodyHandlers.ofByteArray());
    }

    private HttpResponse<byte[]> post(String path, String type, byte[] body, String... headers) {
        return send(path, type, HttpRequest.BodyPublishers.ofByteArray(body), headers)
                .join();
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(plain);
        }
        return packed.toByteArray();
    }

    private static Span.Builder span(long start, long end) {
        return Span.newBuilder()
                .setKind(Span.SpanKind.SPAN_KIND_SERVER)
                .setStartTimeUnixNano(start)
                .setEndTimeUnixNano(end);
    }

    private static byte[] export(Span.Builder... spans) {
        ExportTraceServiceRequest.Builder request = ExportTraceServiceRequest.newBuilder();
        var scope = request.addResourceSpansBuilder().addScopeSpansBuilder();
        Arrays.stream(spans).forEach(scope::addSpans);
        return request.build().toByteArray();
    }

    private static String text(HttpResponse<byte[]> reply) {
        return new String(reply.body(), UTF_8);
    }

    @Test
    void jsonSpans_becomeRecordsOfTheirService_withRouteHostAndStatus_whateverTheUsersOwnRecordsAre() throws Exception {
        start(Map.of("record.time", "at", "record.service-unit", "ms"));
        String body = """
                 {"resourceSpans": [{"resource": {"attributes": [
                   {"key": "service.name", "value": {"stringValue": "shop"}},
                   {"key": "host.name", "value": {"stringValue": "web\\"1"}}]},
                  "scopeSpans": [{"spans": [
                   {"kind": 2, "startTimeUnixNano": "1760000000000000000", "endTimeUnixNano": "1760000000250000000", "attributes": [
                     {"key": "http.route", "value": {"stringValue": "/cart"}},
                     {"key": "http.response.status_code", "value": {"intValue": "500"}}]},
                   {"kind": 3, "startTimeUnixNano": "1760000000000000000", "endTimeUnixNano": "1760000000100000000"}]}]}]}
                """;

        HttpResponse<byte[]> reply =
                post(TRACES, JSON + "; charset=utf-8", gzip(("\n" + body).getBytes(UTF_8)), "Content-Encoding", "gzip");

        assertThat(reply.statusCode()).isEqualTo(200);
        assertThat(text(reply)).isEqualTo("{}");
        assertThat(kafka.history()).hasSize(1);
        assertThat(kafka.history().get(0).key()).asString().isEqualTo("shop");
        RecordParser parser = new RecordParser(StandardRecords.mapping(settings.mapping()));
        parser.parse(kafka.history().get(0).value(), -1);
        assertThat(parser.completion())
                .isEqualTo(new Completion(
                        START,
                        START + 250_000_000,
                        0.25,
                        Double.NaN,
                        Double.NaN,
                        1,
                        Completion.Fate.FAILED,
                        new Traits("web\"1", 0, 0, Double.NaN, List.of("http.route=/cart"))));
    }

    @Test
    void theRealExporter_triesAgainAfterA503_andItsSpanArrivesOnce() throws IOException {
        listen(Map.of("http.token", "s3cret"));
        OtlpHttpSpanExporter exporter = OtlpHttpSpanExporter.builder()
                .setEndpoint("http://127.0.0.1:" + server.port() + TRACES)
                .setCompression("gzip")
                .addHeader("Authorization", "Bearer s3cret")
                .setTimeout(Duration.ofMinutes(1))
                .build();
        try (SdkTracerProvider provider = SdkTracerProvider.builder()
                .addSpanProcessor(SimpleSpanProcessor.create(exporter))
                .build()) {
            provider.get("test")
                    .spanBuilder("GET")
                    .setSpanKind(SpanKind.SERVER)
                    .setStartTimestamp(START, TimeUnit.NANOSECONDS)
                    .startSpan()
                    .end(START + 250_000_000, TimeUnit.NANOSECONDS);
            await().atMost(Duration.ofMinutes(1)).until(() -> requests.get() > 0);
            receiver.open(kafka);

            assertThat(provider.forceFlush().join(1, TimeUnit.MINUTES).isSuccess())
                    .isTrue();
        }
        assertThat(kafka.history()).hasSize(1);
        assertThat(kafka.history().get(0).value())
                .asString()
                .contains("\"time\":1760000000.000000000", "\"response\":0.25");
    }

    @Test
    void badSpans_makeAPartialSuccess() throws IOException {
        start(Map.of());
        long nextYear = TimeUnit.MILLISECONDS.toNanos(System.currentTimeMillis())
                + Duration.ofDays(365).toNanos();

        HttpResponse<byte[]> reply = post(
                TRACES, PROTOBUF, export(span(START, START + 1), span(START, START - 1), span(nextYear, nextYear + 1)));

        assertThat(reply.statusCode()).isEqualTo(200);
        assertThat(reply.headers().firstValue("Content-Type")).contains(PROTOBUF);
        var partial = ExportTraceServiceResponse.parseFrom(reply.body()).getPartialSuccess();
        assertThat(partial.getRejectedSpans()).isEqualTo(2);
        assertThat(partial.getErrorMessage()).contains("ends before it starts");
        assertThat(kafka.history()).hasSize(1);
        assertThat(ExportTraceServiceResponse.parseFrom(
                                post(TRACES, PROTOBUF, new byte[0]).body())
                        .hasPartialSuccess())
                .isFalse();
    }

    @Test
    void sampledSpans_areFilledIn_andTheVerdictSaysSo() throws IOException {
        start(Map.of());

        post(TRACES, PROTOBUF, export(span(START, START + 1).setTraceState("ot=th:c")));

        assertThat(kafka.history()).hasSize(4);
        assertThat(settings.stream("unknown_service").forecast().caveats())
                .extracting(Prediction.Reason::code)
                .containsExactly("sampled");
    }

    @Test
    void aBodyThatIsNoTraces_gets400_withAStatusInItsOwnEncoding() throws IOException {
        start(Map.of());

        HttpResponse<byte[]> reply = post(TRACES, PROTOBUF, new byte[] {1, 2, 3, 4});

        assertThat(reply.statusCode()).isEqualTo(400);
        assertThat(UnknownFieldSet.parseFrom(reply.body())
                        .getField(2)
                        .getLengthDelimitedList()
                        .get(0)
                        .toStringUtf8())
                .contains("not OTLP");
        assertThat(text(post(TRACES, JSON, "[]".getBytes(UTF_8)))).startsWith("{\"message\":");
        assertThat(post(TRACES, PROTOBUF, LINE, "Content-Encoding", "gzip").statusCode())
                .isEqualTo(400);
        assertThat(post(TRACES, PROTOBUF, LINE, "Content-Encoding", "zstd").statusCode())
                .isEqualTo(415);
        assertThat(post(TRACES, "application/grpc", LINE).statusCode()).isEqualTo(415);
        assertThat(kafka.history()).isEmpty();
    }

    @Test
    void lines_goOnUnchanged_andThoseWithoutATimeAreRefused() throws IOException {
        start(Map.of());
        String body =
                "{\"time\": 1760000000}\r\n\r\n{\"response\": 1}\nnonsense\n{\"time\": 1760000001, \"stream\": \"own\"}";

        HttpResponse<byte[]> reply = post(LINES + "?stream=web", "application/x-ndjson", body.getBytes(UTF_8));

        assertThat(text(reply)).startsWith("{\"accepted\":2,\"rejected\":2,\"error\":\"line 3: ");
        assertThat(kafka.history())
                .extracting(record -> new String(record.key(), UTF_8))
                .containsExactly("web", "own");
        assertThat(kafka.history().get(1).value()).asString().isEqualTo("{\"time\": 1760000001, \"stream\": \"own\"}");
        assertThat(post(LINES, JSON, "[{\"time\": 1760000000}]".getBytes(UTF_8)).statusCode())
                .isEqualTo(400);
    }

    @Test
    void withoutTheSetting_theRoutesAreOff() throws IOException {
        start(Map.of("receive", "false"));

        assertThat(post(LINES, JSON, LINE).statusCode()).isEqualTo(404);
        assertThat(text(post(TRACES, JSON, LINE))).contains("--receive");
        assertThat(kafka.history()).isEmpty();
        assertThat(settings.stream("any").grace()).hasSeconds(5);
    }

    @Test
    void theTokenIsNeeded_andAWebPageIsRefusedEvenWithIt() throws IOException {
        start(Map.of("http.token", "s3cret"));

        assertThat(post(LINES, JSON, LINE).statusCode()).isEqualTo(401);
        assertThat(text(post(TRACES, JSON, LINE, "Authorization", "Bearer wrong")))
                .startsWith("{\"message\":");
        assertThat(post(LINES, JSON, LINE, "Authorization", "Bearer s3cret", "Origin", "https://example.org")
                        .statusCode())
                .isEqualTo(403);
        assertThat(post(LINES, "text/plain", LINE, "Authorization", "Bearer s3cret")
                        .statusCode())
                .isEqualTo(415);
        assertThat(kafka.history()).isEmpty();
        assertThat(post(LINES, JSON, LINE, "Authorization", "Bearer s3cret").statusCode())
                .isEqualTo(200);
    }

    @Test
    void aBodyPastTheLimit_gets413_whetherItIsPackedOrOfUnstatedLength() throws IOException {
        start(Map.of());
        byte[] large = new byte[Limits.RECORD_BYTES + 1];

        assertThat(post(TRACES, PROTOBUF, gzip(large), "Content-Encoding", "gzip")
                        .statusCode())
                .isEqualTo(413);
        assertThat(send(LINES, JSON, HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(large)))
                        .join()
                        .statusCode())
                .isEqualTo(413);
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            socket.getOutputStream()
                    .write(("POST " + LINES + " HTTP/1.1\r\nHost: here\r\nContent-Length: 5000000000\r\n\r\n{")
                            .getBytes(UTF_8));
            assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 413");
        }
    }

    @Test
    void theAnswerWaitsForKafka_andIs503IfThatFailsOrHasNotStarted() throws IOException {
        kafka = producer(false);
        listen(Map.of());
        assertThat(post(LINES, JSON, LINE).statusCode()).isEqualTo(503);
        receiver.open(kafka);

        CompletableFuture<HttpResponse<byte[]>> reply = send(LINES, JSON, HttpRequest.BodyPublishers.ofByteArray(LINE));
        await().until(() -> kafka.history().size() == 1);
        assertThat(reply).isNotDone();
        kafka.errorNext(new TimeoutException("no leader"));

        assertThat(reply.join().statusCode()).isEqualTo(503);
        assertThat(reply.join().headers().firstValue("Retry-After")).contains("5");
    }

    @Test
    void requestsBeyondThoseInHand_get429_andWriteNothing() throws IOException {
        kafka = producer(false);
        start(Map.of());
        List<CompletableFuture<HttpResponse<byte[]>>> held = IntStream.range(0, 16)
                .mapToObj(i -> send(LINES, JSON, HttpRequest.BodyPublishers.ofByteArray(LINE)))
                .toList();
        await().until(() -> kafka.history().size() == 16);

        HttpResponse<byte[]> reply = post(LINES, JSON, LINE);
        kafka.flush();

        assertThat(reply.statusCode()).isEqualTo(429);
        assertThat(reply.headers().firstValue("Retry-After")).contains("1");
        assertThat(kafka.history()).hasSize(16);
        assertThat(held).allSatisfy(each -> assertThat(each.join().statusCode()).isEqualTo(200));
    }
}
