package io.burstcast.ingest.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.burstcast.ingest.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Picks the values at given paths out of JSON objects. A path is keys and array indexes joined by dots, and matches
 * whether the document nests them or has dots in its keys. A null reads as empty. Not for use by several threads.
 */
public final class JsonFields {
    /** What stands in the row for an object or array. It is neither a number, a time nor a stream's name. */
    public static final String NOT_SCALAR = "\u0001";

    /** How a document turned out. */
    public enum Outcome {
        OBJECT,
        OTHER_VALUE,
        NOT_JSON,
        TOO_DEEP
    }

    private final byte[][] keys;
    private final Node root = new Node();

    /** Field i of each row will hold the value at path i, in the form that {@link #normalise} gives. */
    public JsonFields(List<String> paths) {
        keys = new byte[paths.size()][];
        Map<String, Node> nodes = new HashMap<>();
        for (int field = 0; field < keys.length; field++) {
            keys[field] = paths.get(field).getBytes(StandardCharsets.UTF_8);
            List<String> steps = Arrays.asList(paths.get(field).split("\\.", -1));
            List<Node> trail = new ArrayList<>(List.of(root));
            for (int end = 1; end <= steps.size(); end++) {
                Node node = nodes.computeIfAbsent(String.join(".", steps.subList(0, end)), prefix -> new Node());
                for (int start = 0; start < end; start++) {
                    trail.get(start).children.put(String.join(".", steps.subList(start, end)), node);
                }
                trail.add(node);
            }
            trail.get(steps.size()).fields.add(field);
        }
    }

    /** Turns {@code $.a[0].b}, {@code .a[0].b} and {@code /a/0/b} into {@code a.0.b}. */
    public static String normalise(String path) {
        if (path.startsWith("/")) {
            return path.substring(1).replace('/', '.').replace("~1", "/").replace("~0", "~");
        }
        return path.replaceAll("\\[(\\d+)]", ".$1").replaceFirst("^\\$?\\.", "");
    }

    /** A parser of the bytes under the stated limits. */
    public static JsonParser parser(byte[] text, int from, int to) throws IOException {
        return Jackson.FACTORY.createParser(text, from, to - from);
    }

    /** A parser of a whole file, which lets comments, trailing commas and stray bytes through, and leaves the stream open. */
    public static JsonParser lenientParser(InputStream in) throws IOException {
        return Jackson.FACTORY
                .rebuild()
                .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
                .disable(StreamReadFeature.AUTO_CLOSE_SOURCE)
                .build()
                .createParser(new InputStreamReader(in, StandardCharsets.UTF_8));
    }

    /** Whether a parser failed on {@link Limits#JSON_DEPTH}. */
    public static boolean isTooDeep(IOException fault) {
        return fault instanceof StreamConstraintsException
                && String.valueOf(fault.getMessage()).contains("depth");
    }

    /** Reads the value that the parser is at into the row. The empty path stands for that value itself. */
    public void read(JsonParser parser, RowFields row) throws IOException {
        row.resetForCopies();
        visit(parser, parser.currentToken().isScalarValue() ? root.children.get("") : root, row);
    }

    /** Reads one document into the row, which is of use only if the outcome is {@link Outcome#OBJECT}. */
    public Outcome scan(byte[] text, int from, int to, RowFields row) {
        return FlatJson.scan(text, from, to, keys, row) ? Outcome.OBJECT : parse(text, from, to, row);
    }

    /** As {@link #scan}, without the fast path. */
    public Outcome parse(byte[] text, int from, int to, RowFields row) {
        row.resetForCopies();
        try (JsonParser parser = parser(text, from, to)) {
            JsonToken first = parser.nextToken();
            if (first == null) {
                return Outcome.NOT_JSON;
            }
            visit(parser, root, row);
            if (parser.nextToken() != null) {
                return Outcome.NOT_JSON;
            }
            return first == JsonToken.START_OBJECT ? Outcome.OBJECT : Outcome.OTHER_VALUE;
        } catch (IOException e) {
            return isTooDeep(e) ? Outcome.TOO_DEEP : Outcome.NOT_JSON;
        }
    }

    private static void visit(JsonParser parser, @Nullable Node node, RowFields row) throws IOException {
        if (node == null) {
            parser.skipChildren();
            return;
        }
        JsonToken token = parser.currentToken();
        for (int field : node.fields) {
            row.set(field, token.isStructStart() ? NOT_SCALAR : token == JsonToken.VALUE_NULL ? "" : parser.getText());
        }
        if (token == JsonToken.START_OBJECT) {
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                parser.nextToken();
                visit(parser, node.children.get(key), row);
            }
        } else if (token == JsonToken.START_ARRAY) {
            for (int index = 0; parser.nextToken() != JsonToken.END_ARRAY; index++) {
                visit(parser, node.children.get(Integer.toString(index)), row);
            }
        }
    }

    private static final class Node {
        final Map<String, Node> children = new HashMap<>();
        final List<Integer> fields = new ArrayList<>();
    }

    /** Loaded on first use, so that input which never needs Jackson does not wait for it. */
    private static final class Jackson {
        // Python writes NaN for a missing number, often in a field that is of no interest here.
        static final JsonFactory FACTORY = JsonFactory.builder()
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(Limits.JSON_DEPTH)
                        .maxStringLength(Limits.RECORD_BYTES)
                        .build())
                .build();

        private Jackson() {}
    }
}
