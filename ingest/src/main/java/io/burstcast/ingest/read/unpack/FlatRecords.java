package io.burstcast.ingest.read.unpack;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.PieceStream;
import io.burstcast.ingest.spans.ConsumerSpans;
import io.burstcast.ingest.spans.Span;
import io.burstcast.ingest.spans.SpanJson;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The records that are unpacked from one source, as JSON Lines. docs/reference/formats.md lists their fields. */
final class FlatRecords {
    /** A double would round a time of 1761440100.123 seconds. */
    static final ObjectMapper MAPPER = new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    private static final int PIECE = 1 << 16;

    /** Longer text, such as a prompt, is of no use as a field. */
    private static final int LONGEST_TEXT = 200;

    private static final Pattern HISTOGRAM = Pattern.compile("(?<=^__name__=)([^,]*)_(?:bucket|count)(?=,|$)");

    /** The lines that have not been read yet. One batch may stand for millions, so they are made as they are needed. */
    private final Deque<Iterator<byte[]>> pending = new ArrayDeque<>();

    private final ConsumerSpans consumers = new ConsumerSpans(this::write);
    private final Set<String> totals = new HashSet<>();

    /** Adds more records, and returns false at the end. */
    @FunctionalInterface
    interface Feed {
        boolean more() throws IOException;
    }

    /** The lines of all that a feed adds. It is asked only when all before has been read. */
    Lines lines(Feed feed) {
        boolean[] ended = {false};
        return new Lines(new PieceStream(() -> {
            if (pending.isEmpty() && !ended[0] && !feed.more()) {
                ended[0] = true;
                consumers.finish();
            }
            ByteArrayOutputStream piece = new ByteArrayOutputStream();
            while (piece.size() < PIECE && !pending.isEmpty()) {
                if (pending.element().hasNext()) {
                    piece.writeBytes(pending.element().next());
                    piece.write('\n');
                } else {
                    pending.remove();
                }
            }
            return ended[0] && piece.size() == 0 ? null : piece.toByteArray();
        }));
    }

    /** Adds the records of the object that the parser is at. */
    void add(BatchKind kind, JsonParser parser) throws IOException {
        String array = parser.getParsingContext().getParent().inArray()
                ? parser.getParsingContext().getParent().getParent().getCurrentName()
                : null;
        switch (kind) {
            case JAEGER -> SpanJson.jaeger(MAPPER.readTree(parser)).forEach(this::add);
            case ZIPKIN -> SpanJson.zipkin(MAPPER.readTree(parser)).forEach(this::add);
            case PROMETHEUS -> prometheus(MAPPER.readTree(parser));
            case CLOUDWATCH -> cloudWatch(MAPPER.readTree(parser));
            case RECORDS -> write(brief(MAPPER.readTree(parser)).put("list", array), 1);
            case COLUMNS -> pending.add(ColumnArrays.rows(parser));
            case OTLP -> throw new IllegalStateException("OTLP is read span by span");
        }
    }

    void add(Span span) {
        consumers.add(span);
    }

    /** Adds a line that is no record, and will be reported as such. */
    void addFault(String text) {
        pending.add(List.of(text.getBytes(StandardCharsets.UTF_8)).iterator());
    }

    private void write(Span span) {
        ObjectNode record = MAPPER.createObjectNode()
                .put("time", span.start() == 0 ? null : span.start())
                .put("end", span.end() == 0 ? null : span.end())
                .put("kind", span.kind())
                .put("name", span.name())
                .put("status", span.fate().name().toLowerCase(Locale.ROOT))
                .put("weight", Double.isNaN(span.weight()) ? null : span.weight());
        span.attributes().forEach((key, value) -> record.putIfAbsent(key, record.textNode(value)));
        write(record, span.messages());
    }

    /** A report's record without its long texts. Of a list of numbers, such as the times of tokens, it keeps a summary. */
    private static ObjectNode brief(JsonNode record) {
        ObjectNode kept = MAPPER.createObjectNode();
        record.properties().forEach(field -> {
            JsonNode value = field.getValue();
            if (value.isObject()) {
                kept.set(field.getKey(), brief(value));
            } else if (value.isArray() && value.path(0).isNumber()) {
                ObjectNode summary = kept.putObject(field.getKey()).put("count", value.size());
                summary.set("first", value.get(0));
                summary.set("last", value.get(value.size() - 1));
            } else if (!value.isArray() && value.asText("").length() <= LONGEST_TEXT) {
                kept.set(field.getKey(), value);
            }
        });
        return kept;
    }

    /** A histogram's count and its last bucket are the same total, so only the first of the two is kept. */
    private void prometheus(JsonNode series) {
        JsonNode labels = series.path("metric");
        String name = labels.properties().stream()
                .map(label -> label.getKey() + "=" + label.getValue().asText())
                .collect(Collectors.joining(","));
        Matcher histogram = HISTOGRAM.matcher(name.replace(",le=+Inf", ""));
        if (histogram.find() && !totals.add(histogram.replaceFirst("$1"))) {
            return;
        }
        for (JsonNode point : series.path("values")) {
            ObjectNode record =
                    point(point.get(0), point.get(1), name).put("le", "").put("__name__", "");
            labels.properties().stream()
                    .filter(label -> !Set.of("time", "value", "series").contains(label.getKey()))
                    .forEach(label -> record.set(label.getKey(), label.getValue()));
            write(record, 1);
        }
    }

    private void cloudWatch(JsonNode series) {
        for (int i = 0; i < series.path("Timestamps").size(); i++) {
            write(
                    point(
                            series.path("Timestamps").get(i),
                            series.path("Values").get(i),
                            series.path("Label").asText("")),
                    1);
        }
    }

    private static ObjectNode point(@Nullable JsonNode time, @Nullable JsonNode value, String series) {
        ObjectNode record = MAPPER.createObjectNode();
        record.set("time", time);
        record.set("value", value);
        return record.put("series", series);
    }

    private void write(ObjectNode record, int times) {
        try {
            pending.add(
                    Collections.nCopies(times, MAPPER.writeValueAsBytes(record)).iterator());
        } catch (JsonProcessingException fault) {
            throw new UncheckedIOException(fault);
        }
    }
}
