package io.burstcast.ingest.spans;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.ingest.Limits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads the JSON forms of spans. A missing or mistyped field reads as empty. */
public final class SpanJson {
    private SpanJson() {}

    /** One element of OTLP's {@code resourceSpans}, under the names of any version of the protocol. */
    public static List<Span> otlp(JsonNode batch) {
        Map<String, String> service = service(batch.path("resource"));
        List<Span> spans = new ArrayList<>();
        for (JsonNode scope : first(batch, "scopeSpans", "scope_spans", "instrumentationLibrarySpans")) {
            scope.path("spans").forEach(span -> spans.add(otlp(span, service)));
        }
        return spans;
    }

    /** The attributes of OTLP's {@code resource}. */
    public static Map<String, String> service(JsonNode resource) {
        return with(Map.of(), resource.path("attributes"));
    }

    /** One span of OTLP, of a service with these attributes. */
    public static Span otlp(JsonNode span, Map<String, String> service) {
        int kind = span.path("kind").asInt();
        Map<String, String> attributes = with(service, span.path("attributes"));
        if (Set.of("2", "STATUS_CODE_ERROR")
                .contains(span.path("status").path("code").asText(""))) {
            attributes.putAll(Span.ERROR);
        }
        return Span.of(
                first(span, "startTimeUnixNano", "start_time_unix_nano").asLong(),
                first(span, "endTimeUnixNano", "end_time_unix_nano").asLong(),
                kind > 0 && kind < Span.KINDS.size()
                        ? Span.KINDS.get(kind)
                        : span.path("kind").asText(""),
                place(span, first(span, "parentSpanId", "parent_span_id")),
                span.path("name").asText(""),
                first(span, "traceState", "trace_state").asText(""),
                attributes);
    }

    private static Span.Place place(JsonNode span, JsonNode parent) {
        return new Span.Place(
                first(span, "traceId", "traceID", "trace_id").asText(""),
                first(span, "spanId", "spanID", "span_id", "id").asText(""),
                parent.asText(""));
    }

    /** One trace of Jaeger's query API. Its sampler is named on the root span, and holds for all of them. */
    public static List<Span> jaeger(JsonNode trace) {
        Map<String, String> sampler = new HashMap<>();
        for (JsonNode span : trace.path("spans")) {
            sampler.putAll(with(Map.of(), span.path("tags")));
        }
        sampler.keySet().removeIf(key -> !key.startsWith("sampler."));
        List<Span> spans = new ArrayList<>();
        for (JsonNode span : trace.path("spans")) {
            JsonNode process = span.path("process").isObject()
                    ? span.path("process")
                    : trace.path("processes").path(span.path("processID").asText(""));
            Map<String, String> tags = with(with(sampler, process.path("tags")), span.path("tags"));
            tags.put(Span.SERVICE, process.path("serviceName").asText(""));
            long start = nanos(span.path("startTime"));
            spans.add(Span.of(
                    start,
                    end(start, span.path("duration")),
                    tags.getOrDefault("span.kind", ""),
                    place(span, span.path("references").path(0).path("spanID")),
                    span.path("operationName").asText(""),
                    tags.getOrDefault("w3c.tracestate", ""),
                    tags));
        }
        return spans;
    }

    /** One span of Zipkin's second version. */
    public static List<Span> zipkin(JsonNode span) {
        Map<String, String> tags = new LinkedHashMap<>();
        span.path("tags")
                .properties()
                .forEach(tag -> tags.put(tag.getKey(), tag.getValue().asText("")));
        tags.put(Span.SERVICE, span.path("localEndpoint").path("serviceName").asText(""));
        long start = nanos(span.path("timestamp"));
        return List.of(Span.of(
                start,
                end(start, span.path("duration")),
                span.path("kind").asText(""),
                place(span, span.path("parentId")),
                span.path("name").asText(""),
                tags.getOrDefault("w3c.tracestate", ""),
                tags));
    }

    private static long end(long start, JsonNode micros) {
        return micros.isNumber() ? start + nanos(micros) : 0;
    }

    private static long nanos(JsonNode micros) {
        long value = micros.asLong();
        return value > 0 && value < Limits.TIME_NANOS / 1000 ? 1000 * value : 0;
    }

    /** Adds a list of keys and values. OTLP wraps each value in an object that names its type, and Jaeger does not. */
    private static Map<String, String> with(Map<String, String> known, JsonNode more) {
        Map<String, String> all = new LinkedHashMap<>(known);
        for (JsonNode attribute : more) {
            JsonNode value = attribute.path("value");
            JsonNode bare =
                    value.isObject() && !value.isEmpty() ? value.iterator().next() : value;
            if (bare.isValueNode()) {
                all.put(attribute.path("key").asText(""), bare.asText(""));
            }
        }
        return all;
    }

    static JsonNode first(JsonNode object, String... names) {
        for (String name : names) {
            if (object.has(name)) {
                return object.path(name);
            }
        }
        return object.path(names[0]);
    }
}
