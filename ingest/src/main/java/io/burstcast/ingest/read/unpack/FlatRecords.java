package io.burstcast.ingest.read.unpack;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.burstcast.ingest.spans.Span;
import io.burstcast.ingest.spans.SpanJson;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes the records of one batch as JSON Lines. docs/reference/formats.md lists their fields. */
final class FlatRecords {
    /** A double would round a time of 1761440100.123 seconds. */
    private static final ObjectMapper MAPPER =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private final ByteArrayOutputStream lines = new ByteArrayOutputStream();

    private FlatRecords() {}

    /** The records of the object that the parser is at. */
    static byte[] of(BatchKind kind, JsonParser parser) throws IOException {
        JsonNode batch = MAPPER.readTree(parser);
        return switch (kind) {
            case OTLP -> of(SpanJson.otlp(batch));
            case JAEGER -> of(SpanJson.jaeger(batch));
            case ZIPKIN -> of(SpanJson.zipkin(batch));
            case PROMETHEUS -> prometheus(batch);
            case CLOUDWATCH -> cloudWatch(batch);
        };
    }

    static byte[] of(List<Span> spans) throws IOException {
        FlatRecords records = new FlatRecords();
        for (Span span : spans) {
            ObjectNode record = MAPPER.createObjectNode()
                    .put("time", span.start() == 0 ? null : span.start())
                    .put("end", span.end() == 0 ? null : span.end())
                    .put("kind", span.kind())
                    .put("name", span.name())
                    .put("status", span.fate().name().toLowerCase(Locale.ROOT))
                    .put("weight", Double.isNaN(span.weight()) ? null : span.weight());
            span.attributes().forEach((key, value) -> record.putIfAbsent(key, record.textNode(value)));
            records.add(record);
        }
        return records.lines.toByteArray();
    }

    private static byte[] prometheus(JsonNode series) throws IOException {
        JsonNode labels = series.path("metric");
        String name = labels.properties().stream()
                .map(label -> label.getKey() + "=" + label.getValue().asText())
                .collect(Collectors.joining(","));
        FlatRecords records = new FlatRecords();
        for (JsonNode point : series.path("values")) {
            ObjectNode record = point(point.get(0), point.get(1), name);
            labels.properties().forEach(label -> record.putIfAbsent(label.getKey(), label.getValue()));
            records.add(record);
        }
        return records.lines.toByteArray();
    }

    private static byte[] cloudWatch(JsonNode series) throws IOException {
        FlatRecords records = new FlatRecords();
        for (int i = 0; i < series.path("Timestamps").size(); i++) {
            records.add(point(
                    series.path("Timestamps").get(i),
                    series.path("Values").get(i),
                    series.path("Label").asText("")));
        }
        return records.lines.toByteArray();
    }

    private static ObjectNode point(@Nullable JsonNode time, @Nullable JsonNode value, String series) {
        ObjectNode record = MAPPER.createObjectNode();
        record.set("time", time);
        record.set("value", value);
        return record.put("series", series);
    }

    private void add(ObjectNode record) throws IOException {
        lines.writeBytes(MAPPER.writeValueAsBytes(record));
        lines.write('\n');
    }
}
