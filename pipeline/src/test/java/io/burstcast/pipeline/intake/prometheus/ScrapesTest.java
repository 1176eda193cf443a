package io.burstcast.pipeline.intake.prometheus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.net.httpserver.HttpServer;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.counted.CountedInterval;
import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.config.PrometheusSettings;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.SourceFacts;
import io.burstcast.pipeline.json.Json;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Replies that a real server gives only by accident. {@code PrometheusIT} has the real one. */
class ScrapesTest {
    private static final long START = 1_760_000_000;

    private final Map<String, String> replies = new ConcurrentHashMap<>();
    private final List<String> authorizations = new CopyOnWriteArrayList<>();
    private HttpServer server;
    private volatile int status = 200;

    @BeforeEach
    void listen() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            String metric = URLDecoder.decode(exchange.getRequestURI().getRawQuery(), UTF_8)
                    .replaceFirst("query=(\\w+).*", "$1");
            byte[] body = replies.getOrDefault(metric, matrix()).getBytes(UTF_8);
            authorizations.add(String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
            exchange.sendResponseHeaders(status, body.length);
            try (exchange) {
                exchange.getResponseBody().write(body);
            }
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private static String matrix(String... series) {
        return "{\"status\":\"success\",\"data\":{\"resultType\":\"matrix\",\"result\":[" + String.join(",", series)
                + "]}}";
    }

    /** A sample every 10 s from {@code offset} on, where a negative value is a scrape that failed. */
    private static String series(String labels, int offset, double... values) {
        return IntStream.range(0, values.length)
                .filter(i -> !(values[i] < 0))
                .mapToObj(i -> "[" + (START + offset + 10L * i) + ",\"" + values[i] + "\"]")
                .collect(Collectors.joining(",", "{\"metric\":{" + labels.replace('\'', '"') + "},\"values\":[", "]}"));
    }

    private PrometheusSettings settings(String... flags) throws IOException {
        Map<String, String> all = new HashMap<>(Map.of(
                "prometheus.url", "http://127.0.0.1:" + server.getAddress().getPort(), "prometheus.requests", "hits"));
        for (int i = 0; i < flags.length; i += 2) {
            all.put("prometheus." + flags[i], flags[i + 1]);
        }
        return Settings.load(Map.of(), null, Map.of(), all).prometheus().orElseThrow();
    }

    private Scrapes.Stretch read(int seconds, String... flags) throws IOException {
        return new Scrapes(settings(flags))
                .read(1000 * START, true, 1000 * (START + seconds), 1000 * (START + seconds));
    }

    @Test
    void aResetAndAFailedScrape_loseNothing_andServerErrorsAreFailures() throws IOException {
        replies.put(
                "hits",
                matrix(
                        series("'job':'web','code':'200'", 0, 100, 130, 20, -1, 80, Double.NaN, 100),
                        series("'job':'web','code':'503'", 0, 7, 7, 7, 9, 9, 9, 9),
                        series("'job':'api'", 0, 0, 1, 2, 3, 4, 5, 6)));

        Map<String, List<CountedInterval>> streams = read(60).streams();

        assertThat(streams.get("web")).extracting(CountedInterval::requests).containsExactly(30, 20, 32, 30, 10, 10);
        assertThat(streams.get("web")).extracting(CountedInterval::failed).containsExactly(0, 0, 2, 0, 0, 0);
        assertThat(read(60, "label", "none").streams().get("default").get(0).requests())
                .isEqualTo(31);
    }

    @Test
    void anIntervalWaitsForEveryTarget_butNotForOneThatHasGone() throws IOException {
        double[] steady = IntStream.rangeClosed(0, 10).mapToDouble(i -> 10 * i).toArray();
        replies.put(
                "hits",
                matrix(
                        series("'pod':'a'", 0, steady),
                        series("'pod':'b'", -5, Arrays.copyOf(steady, 10)),
                        series("'pod':'c'", 0, 0, 5)));

        Scrapes.Stretch stretch = read(101);

        assertThat(stretch.end()).isEqualTo(1000 * (START + 80));
        assertThat(stretch.streams().get("default"))
                .extracting(CountedInterval::requests)
                .containsExactly(25, 20, 20, 20, 20, 20, 20, 20);
    }

    @Test
    void aServerThatIsBehind_isWaitedFor_andOneBetweenTwoScrapesIsNotSilent() throws IOException {
        replies.put("hits", matrix(series("", -20, 0, 10, 20)));

        assertThat(read(5).silent()).isFalse();
        assertThat(read(200).silent()).isTrue();
        assertThat(read(200).end()).isEqualTo(1000 * START);
        assertThat(read(400).end()).isEqualTo(1000 * (START + 100));
    }

    @Test
    void aBookmarkOfVersion1_isRead() {
        PrometheusPoller.Position position = Json.read("""
                {"version":1,"until":1760000000000,"aligned":true,"writer":"a","written":1760000004000,"streams":{"web":
                {"source":{"servers":4,"pauseMillis":35000,"caveats":[{"code":"reconstructed","text":"An estimate."}]},
                "lastArrival":1759999999900000000}}}""".getBytes(UTF_8), PrometheusPoller.Position.class);

        assertThat(position)
                .isEqualTo(new PrometheusPoller.Position(
                        1,
                        1000 * START,
                        true,
                        "a",
                        1000 * START + 4000,
                        Map.of(
                                "web",
                                new StreamFacts(
                                        new SourceFacts(
                                                4,
                                                List.of(new Prediction.Reason("reconstructed", "An estimate.")),
                                                35_000),
                                        1_759_999_999_900_000_000L))));
    }

    @Test
    void histogramsWithOtherBuckets_areAddedAtTheirSharedEdges_inTheirOwnUnit() throws IOException {
        replies.put("hits", matrix(series("", 0, 0, 200)));
        replies.put(
                "took_milliseconds_bucket",
                matrix(
                        series("'pod':'a','le':'50'", 0, 0, 90),
                        series("'pod':'a','le':'100'", 0, 0, 100),
                        series("'pod':'a','le':'+Inf'", 0, 0, 100),
                        series("'pod':'b','le':'100.0'", 0, 0, 60),
                        series("'pod':'b','le':'+Inf'", 0, 0, 100)));
        replies.put("took_milliseconds_sum", matrix(series("", 0, 0, 16_000)));
        List<Completion> requests = new ArrayList<>();
        Instant end = Instant.ofEpochSecond(START + 10);

        new PrometheusHistory(settings("latency", "took_milliseconds"), Instant.ofEpochSecond(START), end, end)
                .replay(PoolSettings.UNKNOWN, (stream, request) -> requests.add(request));

        assertThat(requests)
                .hasSize(200)
                .filteredOn(request -> request.response() <= 0.1)
                .hasSize(160);
        assertThat(requests.stream().mapToDouble(Completion::response).sum()).isCloseTo(16, withinPercentage(1));
    }

    @Test
    void whatIsNoCounter_isRefused() {
        replies.put("hits", matrix(series("", 0, 5, 3, 6, 2, 7, 1, 4, 3, 8, 2)));
        assertThatThrownBy(() -> read(90)).hasMessageContaining("not a counter");
        replies.put("hits", matrix(series("'le':'0.5'", 0, 1, 2)));
        assertThatThrownBy(() -> read(90)).hasMessageContaining("+Inf");
        replies.put("hits", matrix("{\"metric\":{},\"histograms\":[[1760000000,{\"count\":\"1\"}]]}"));
        assertThatThrownBy(() -> read(90)).hasMessageContaining("native histogram");
        replies.put("hits", matrix(series("", 0, 0, 5e9)));
        assertThatThrownBy(() -> read(90)).hasMessageContaining("the limit is 1,000,000");
        assertThatThrownBy(() -> read(90, "requests", "rate(hits[1m])")).hasMessageContaining("Leave out rate()");
    }

    @Test
    void aReplyThatIsCutShortOrNotTheApis_isNamed_withoutTheSecret() {
        replies.put("hits", matrix(series("", 0, 1, 2, 3)).substring(0, 90));
        assertThatThrownBy(() -> read(90)).hasMessageContaining("not with a whole reply");
        replies.put("hits", "<html>Sign in</html>");
        status = 401;
        assertThatThrownBy(() -> read(90, "headers.Authorization", "Bearer s3cret"))
                .hasMessageContaining("status 401")
                .hasMessageNotContaining("s3cret");
        assertThat(authorizations).endsWith("Bearer s3cret");
        assertThatThrownBy(() -> settings("url", "http://me:s3cret@example.org"))
                .hasMessageContaining("headers.Authorization")
                .hasMessageNotContaining("s3cret");
    }
}
