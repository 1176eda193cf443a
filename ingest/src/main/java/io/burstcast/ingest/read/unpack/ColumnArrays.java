package io.burstcast.ingest.read.unpack;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.JsonFields;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** JSON that has a list for each field, as in {@code {"time": [1, 2], "latency": [5, 7]}}. The lists must be held to make rows of them. */
public final class ColumnArrays {
    /** The lists may take this many bytes, which leaves room in a heap of 512 MB. */
    private static final int MOST_BYTES = 100 << 20;

    /** Longer text, such as a model's answer, is of no use as a field. */
    private static final int LONGEST_TEXT = 80;

    /** A list that is still going after this many values is a column, even if no second one is in sight yet. */
    private static final int LONG = 1000;

    /** The values of one list, each as JSON and followed by a line end. */
    private static final class Column {
        final ByteArrayOutputStream values = new ByteArrayOutputStream();
        int size;
    }

    private ColumnArrays() {}

    /** Whether the input is one object whose longest lists hold plain values, are equally long, and include one that is named as times. */
    public static boolean fit(Lines input) throws IOException {
        byte[] head = input.head();
        if (!new String(head, 0, Math.min(head.length, 64), StandardCharsets.ISO_8859_1)
                .stripLeading()
                .startsWith("{")) {
            return false;
        }
        Map<String, Column> columns = new LinkedHashMap<>();
        boolean cut = false;
        try (JsonParser parser = JsonFields.lenientParser(new ByteArrayInputStream(head))) {
            parser.nextToken();
            if (!gather(parser, "", columns, true) || parser.nextToken() != null) {
                return false;
            }
        } catch (JsonProcessingException endOfHead) {
            cut = true;
        }
        int longest =
                columns.values().stream().mapToInt(column -> column.size).max().orElse(0);
        List<String> names = columns.keySet().stream()
                .filter(name -> Objects.requireNonNull(columns.get(name)).size == longest)
                .toList();
        return longest > 1
                && (names.size() > 1 || (cut && longest >= LONG))
                && names.stream().anyMatch(name -> new ColumnName(name).timeRank() > 1);
    }

    /** Gathers the lists of the object that the parser is at. A {@code trial} gives up, with false, at a list of several records. */
    private static boolean gather(JsonParser parser, String prefix, Map<String, Column> columns, boolean trial)
            throws IOException {
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonToken token = parser.nextToken();
            if (token == JsonToken.START_OBJECT && !gather(parser, prefix + key + ".", columns, trial)) {
                return false;
            } else if (token == JsonToken.START_ARRAY) {
                long held = columns.values().stream()
                        .mapToLong(each -> each.values.size())
                        .sum();
                Column column = new Column();
                columns.put(prefix + key, column);
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    if (trial
                            && column.size > 0
                            && (parser.currentToken() == JsonToken.START_OBJECT
                                    || (parser.currentToken() == JsonToken.START_ARRAY && columns.size() < 3))) {
                        return false;
                    }
                    column.values.writeBytes((value(parser) + "\n").getBytes(StandardCharsets.UTF_8));
                    column.size++;
                    if (held + column.values.size() > MOST_BYTES) {
                        throw new UnreadableInputException("the JSON's lists are over the limit of "
                                + (MOST_BYTES >> 20) + " MiB: export it as records");
                    }
                }
            }
        }
        return true;
    }

    /** The value that the parser is at. A list of numbers, such as the gaps between a request's tokens, gives their sum. */
    private static String value(JsonParser parser) throws IOException {
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            double sum = 0;
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                sum += number(parser.getText());
                parser.skipChildren();
            }
            return Double.isFinite(sum) ? Double.toString(sum) : "null";
        } else if (parser.currentToken() == JsonToken.VALUE_STRING) {
            return quoted(parser.getText());
        }
        parser.skipChildren();
        return parser.currentToken().isScalarValue() ? parser.getText() : "null";
    }

    private static String quoted(String text) {
        return '"'
                + new String(JsonStringEncoder.getInstance()
                        .quoteAsString(text.substring(0, Math.min(text.length(), LONGEST_TEXT))))
                + '"';
    }

    /** The records of the object that the parser is at, from the lists that have the commonest length. */
    static Iterator<byte[]> rows(JsonParser parser) throws IOException {
        Map<String, Column> columns = new LinkedHashMap<>();
        gather(parser, "", columns, false);
        Map<Integer, Long> lengths =
                columns.values().stream().collect(Collectors.groupingBy(column -> column.size, Collectors.counting()));
        int size = lengths.entrySet().stream()
                .max(Comparator.comparingLong(length -> length.getKey() * length.getValue() * length.getValue()))
                .map(Map.Entry::getKey)
                .orElse(0);
        Map<String, Iterator<String>> cells = new LinkedHashMap<>();
        columns.forEach((name, column) -> {
            if (column.size == size) {
                cells.put(
                        name,
                        column.values.toString(StandardCharsets.UTF_8).lines().iterator());
            }
        });
        return Stream.generate(() -> row(cells)).limit(size).iterator();
    }

    private static byte[] row(Map<String, Iterator<String>> cells) {
        Map<String, String> row = new LinkedHashMap<>();
        cells.forEach((name, values) -> row.put(name, values.next()));
        // The benchmarks of vLLM and SGLang give a request's latency only in parts, and mark a failure by its message.
        if (row.containsKey("ttfts") && row.containsKey("itls")) {
            row.putIfAbsent("latency_s", Double.toString(number(row.get("ttfts")) + number(row.get("itls"))));
            row.putIfAbsent(
                    "success", String.valueOf(row.getOrDefault("errors", "null").matches("null|\"\"")));
        }
        return row.entrySet().stream()
                .map(cell -> quoted(cell.getKey()) + ":" + cell.getValue())
                .collect(Collectors.joining(",", "{", "}"))
                .getBytes(StandardCharsets.UTF_8);
    }

    private static double number(String cell) {
        try {
            return Double.parseDouble(cell.replace("\"", ""));
        } catch (NumberFormatException none) {
            return Double.NaN;
        }
    }
}
