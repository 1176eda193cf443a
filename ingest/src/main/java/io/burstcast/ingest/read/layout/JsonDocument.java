package io.burstcast.ingest.read.layout;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.JsonFields;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * JSON that pays no heed to lines: an array of records or times, such an array inside an object, or indented records one
 * after another. It is streamed, so an array may be of any length. A syntax error ends the read, since nothing marks
 * where the next record starts.
 */
public final class JsonDocument implements Format {
    private static final int MOST_ARRAYS = 50;
    private static final int LONG_LIST = 40;

    /** Many logs start each line with a date, level or number in brackets. */
    private static final Pattern LOG_PREFIX = Pattern.compile("\\[ *(\\d+[-/:]|[\\d.]+ +\\d|[A-Za-z]|[\\d.]+] *\\S)");

    /** The path of the array of records: empty for the outermost value, and null if each of those is a record. */
    private final @Nullable String array;

    private final int start;
    private final JsonSample records;

    /** The names in a list called "columns", which pandas and databases put beside rows that are lists. All the arrays of a document share it. */
    private final List<String> header;

    private JsonDocument(@Nullable String array, int start, List<String> header) {
        this.header = header;
        records = new JsonSample(header);
        this.array = array;
        this.start = start;
    }

    /** The places where records may lie, likeliest first. None if the text does not start as JSON. */
    public static List<JsonDocument> detect(byte[] head) throws IOException {
        Lines lines = new Lines(head);
        String first = "";
        while (first.isEmpty() && lines.next()) {
            String line = lines.text().strip();
            first = line.startsWith("//") || line.startsWith("#") || line.startsWith("```") ? "" : line;
        }
        if ((!first.startsWith("{") && !first.startsWith("["))
                || LOG_PREFIX.matcher(first).lookingAt()) {
            return List.of();
        }
        JsonDocument roots = new JsonDocument(null, lines.from(), new ArrayList<>());
        Map<String, JsonDocument> arrays = new LinkedHashMap<>();
        try (JsonParser parser = roots.parser(new ByteArrayInputStream(head))) {
            for (JsonToken token = parser.nextToken();
                    token != null && arrays.size() < MOST_ARRAYS;
                    token = parser.nextToken()) {
                if (token == JsonToken.START_ARRAY) {
                    String path = path(parser.getParsingContext());
                    arrays.computeIfAbsent(path, key -> new JsonDocument(key, roots.start, roots.header));
                    roots.findLongLists(parser, arrays);
                }
            }
        } catch (JsonProcessingException e) {
            // The head may end anywhere. A real fault is met again in the full read.
        }
        List<JsonDocument> found = new ArrayList<>(arrays.values());
        roots.gather(head);
        for (JsonDocument document : found) {
            document.gather(head);
        }
        found.sort(Comparator.comparingInt(document -> -document.records.size()));
        found.add(roots.records.size() > 1 && first.startsWith("{") ? 0 : found.size(), roots);
        found.removeIf(document -> document.records.size() == 0);
        return found;
    }

    /**
     * Passes over the array that the parser is at, and notes the long lists of records inside it, as a report has for each of its
     * runs. A short list belongs to its record, as the steps of a job do. It also notes the header.
     */
    private void findLongLists(JsonParser parser, Map<String, JsonDocument> arrays) throws IOException {
        for (int depth = 1; depth > 0; ) {
            JsonToken token = parser.nextToken();
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            JsonStreamContext around = parser.getParsingContext().getParent();
            if (token == JsonToken.VALUE_STRING
                    && "columns".equals(around.getCurrentName())
                    && parser.getParsingContext().inArray()
                    && parser.getParsingContext().getCurrentIndex() == header.size()) {
                header.add(parser.getText());
            } else if (token.isStructStart() && around.inArray() && around.getCurrentIndex() == LONG_LIST) {
                arrays.computeIfAbsent(path(around), key -> new JsonDocument(key, start, header));
            }
        }
    }

    /** The records in the arrays at a path below those of another format, however many arrays lie on the way. */
    public static JsonDocument within(byte[] head, Format outer, String path) throws IOException {
        JsonDocument inner = outer instanceof JsonDocument document
                ? new JsonDocument(
                        document.array == null || document.array.isEmpty() ? path : document.array + "." + path,
                        document.start,
                        document.header)
                : new JsonDocument(
                        path,
                        0,
                        detect(head).stream().findFirst().map(any -> any.header).orElse(List.of()));
        inner.gather(head);
        return inner;
    }

    private void gather(byte[] head) throws IOException {
        JsonParser parser = parser(new ByteArrayInputStream(head));
        try (parser) {
            while (records.size() < RowSample.ROWS && advance(parser)) {
                records.add(parser);
            }
        } catch (JsonProcessingException e) {
            // The head may end anywhere. A real fault is met again in the full read.
            refuseIfTooDeep(e, linesAbove(head) + parser.currentTokenLocation().getLineNr());
        }
    }

    private long linesAbove(byte[] text) {
        return IntStream.range(0, start).filter(at -> text[at] == '\n').count();
    }

    private static void refuseIfTooDeep(JsonProcessingException fault, long line) {
        if (JsonFields.isTooDeep(fault)) {
            throw JsonLines.tooDeep(line);
        }
    }

    private JsonParser parser(InputStream in) throws IOException {
        in.skipNBytes(start);
        return JsonFields.lenientParser(in);
    }

    /** Moves to the first token of the next record. */
    private boolean advance(JsonParser parser) throws IOException {
        for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
            JsonStreamContext inside = parser.getParsingContext();
            JsonStreamContext around = token.isStructStart() ? inside.getParent() : inside;
            if (array == null
                    || (around.inArray() && !token.isStructEnd() && path(around).equals(array))) {
                return true;
            }
            if (token == JsonToken.START_ARRAY
                    && !(array + ".").startsWith(path(inside) + ".")
                    && !path(inside).isEmpty()) {
                parser.skipChildren();
            }
        }
        return false;
    }

    /** The keys that lead to an array, without the indexes of any arrays around it. */
    private static String path(JsonStreamContext array) {
        String path = "";
        for (JsonStreamContext outer = array.getParent(); outer != null; outer = outer.getParent()) {
            if (outer.inObject()) {
                path = outer.getCurrentName() + (path.isEmpty() ? "" : "." + path);
            }
        }
        return path;
    }

    /** Whether the records are the elements of an array, and more than one. */
    public boolean isList() {
        return array != null && records.size() > 1;
    }

    @Override
    public String name() {
        return array == null ? "JSON" : array.isEmpty() ? "JSON array" : "JSON array at " + CellText.quote(array);
    }

    @Override
    public RowSample sample() {
        return records.sample();
    }

    @Override
    public RowCursor open(Lines input, int[] columns) throws IOException {
        int[] picked = columns.clone();
        JsonFields picker = records.select(picked);
        long linesAbove = linesAbove(input.bytes());
        JsonParser parser = parser(input.whole());
        return new RowCursor(input, picked) {
            private long number;

            @Override
            public boolean next() throws IOException {
                try {
                    boolean more = advance(parser);
                    if (more) {
                        number++;
                        picker.read(parser, row);
                    }
                    return more;
                } catch (JsonProcessingException e) {
                    refuseIfTooDeep(e, line());
                    String cause = e.getOriginalMessage();
                    if (cause.contains("'`'") && parser.getParsingContext().inRoot()) {
                        return false; // a closing code fence
                    }
                    JsonLocation at = parser.currentLocation();
                    throw new UnreadableInputException("the JSON breaks at line " + line() + ", column "
                            + at.getColumnNr() + ": " + CellText.quote(cause));
                }
            }

            @Override
            public boolean isLayout() {
                return false;
            }

            @Override
            public long line() {
                return linesAbove + parser.currentLocation().getLineNr();
            }

            @Override
            public String excerpt() {
                return "record " + number;
            }
        };
    }
}
