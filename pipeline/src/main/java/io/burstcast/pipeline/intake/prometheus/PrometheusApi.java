package io.burstcast.pipeline.intake.prometheus;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.burstcast.pipeline.config.PrometheusSettings;
import io.burstcast.pipeline.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** Asks a server that speaks Prometheus's HTTP API. Every failure is an {@link IllegalArgumentException} with one line for the user. */
final class PrometheusApi {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** An hour of 15 s scrapes of about ten thousand series. */
    private static final int REPLY_BYTES = 64 << 20;

    private static final int QUOTED = 200;
    private static final ObjectMapper JSON =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(5))
            .build();
    private final Set<String> warnings = new TreeSet<>();
    private final PrometheusSettings server;

    private record Reply(
            @Nullable String status,
            @Nullable String error,
            @Nullable List<String> warnings,
            @Nullable Data data) {}

    private record Data(
            @Nullable String resultType, @Nullable List<Result> result) {}

    /** Each value is a time in seconds and a number, which may be {@code NaN} or {@code +Inf}. */
    private record Result(
            @Nullable Map<String, String> metric,
            @Nullable List<List<String>> values,
            @Nullable JsonNode histograms) {}

    PrometheusApi(PrometheusSettings server) {
        this.server = server;
    }

    /**
     * The samples themselves, at the times of their scrapes. A range query would give the last one before each of its own steps, so
     * that some steps saw two scrapes and others none, which looks like bursts.
     */
    List<Series> samples(String selector, long from, long to) {
        return ask("query", selector + "[" + (to - from) + "ms]", "&time=" + Json.seconds(to));
    }

    /** The values of any query at even steps. */
    List<Series> evaluate(String query, long from, long to, long step) {
        return ask(
                "query_range",
                query,
                "&start=" + Json.seconds(from) + "&end=" + Json.seconds(to) + "&step=" + Json.seconds(step));
    }

    /** What the server has warned of since this was last asked. It warns where a part of its storage did not answer. */
    Set<String> drainWarnings() {
        Set<String> all = new TreeSet<>(warnings);
        warnings.clear();
        return all;
    }

    private List<Series> ask(String route, String query, String times) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server.url() + "/api/v1/" + route + "?query="
                        + URLEncoder.encode(query, StandardCharsets.UTF_8) + times))
                .timeout(PATIENCE);
        server.headers().forEach(request::header);
        Reply reply = fetch(request.build());
        Data data = reply.data;
        if (!"success".equals(reply.status)) {
            throw new IllegalArgumentException(
                    server + " refuses the query " + query + ": " + quoted(String.valueOf(reply.error)));
        } else if (data == null || !"matrix".equals(data.resultType)) {
            throw new IllegalArgumentException(server + " gives no series for " + query);
        }
        Objects.requireNonNullElse(reply.warnings, List.<String>of()).forEach(each -> warnings.add(quoted(each)));
        List<Series> all = new ArrayList<>();
        for (Result result : Objects.requireNonNullElse(data.result, List.<Result>of())) {
            if (result.histograms != null && result.histograms.isArray()) {
                throw new IllegalArgumentException(
                        query + " is a native histogram, and only classic ones, with a label le, can be read");
            }
            Series series = series(result);
            if (series.times.length > 0) {
                all.add(series);
            }
        }
        return all;
    }

    private Series series(Result result) {
        LongStream.Builder times = LongStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        try {
            for (List<String> sample : Objects.requireNonNullElse(result.values, List.<List<String>>of())) {
                if (!sample.get(1).equals("NaN") && !sample.get(1).endsWith("Inf")) {
                    times.add(Math.round(1e3 * Double.parseDouble(sample.get(0))));
                    values.add(Double.parseDouble(sample.get(1)));
                }
            }
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
            throw new IllegalArgumentException(server + " gives a sample that is not a time and a number", e);
        }
        return new Series(
                Objects.requireNonNullElse(result.metric, Map.of()),
                times.build().toArray(),
                values.build().toArray());
    }

    private Reply fetch(HttpRequest request) {
        int status = 0;
        try {
            HttpResponse<InputStream> response = http.send(request, HttpResponse.BodyHandlers.ofInputStream());
            status = response.statusCode();
            try (InputStream body = response.body()) {
                // The request's own timeout ends with the headers. Closing the body ends a read that has stalled.
                CompletableFuture<Void> limit = CompletableFuture.runAsync(
                        () -> Utils.closeQuietly(body, "reply"),
                        CompletableFuture.delayedExecutor(PATIENCE.toSeconds(), TimeUnit.SECONDS));
                byte[] bytes = body.readNBytes(REPLY_BYTES + 1);
                limit.cancel(false);
                if (bytes.length > REPLY_BYTES) {
                    throw new IllegalArgumentException(server + " gives over " + (REPLY_BYTES >> 20)
                            + " MiB for one query: select fewer series, or sum them in a recording rule");
                }
                Reply reply = JSON.readValue(bytes, Reply.class);
                if (reply == null || reply.status == null) {
                    throw notTheApi(status);
                }
                return reply;
            }
        } catch (JsonProcessingException e) {
            throw notTheApi(status);
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    (status == 0 ? "cannot reach " + server : "the reply of " + server + " is cut short") + " ("
                            + e.getClass().getSimpleName() + ")",
                    e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for " + server, e);
        }
    }

    private IllegalArgumentException notTheApi(int status) {
        return new IllegalArgumentException(server + " answers with status " + status
                + (status == 401 || status == 403
                        ? ": set prometheus.headers.Authorization"
                        : ", and not with a whole reply of Prometheus's API"));
    }

    private static String quoted(String text) {
        return text.substring(0, Math.min(QUOTED, text.length())).replaceAll("\\p{Cntrl}", " ");
    }
}
