package io.burstcast.ingest.read.layout;

import com.fasterxml.jackson.core.JsonParser;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.JsonFields;
import io.burstcast.ingest.text.JsonFields.Outcome;
import io.burstcast.ingest.text.RowFields;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One JSON object on each line. A broken line costs only itself. */
public final class JsonLines implements Format {
    private static final Pattern FLAWS = Pattern.compile(",(?= *}$)|(?<=\\P{ASCII})\\\\");

    private final JsonSample records;

    private JsonLines(JsonSample records) {
        this.records = records;
    }

    /** The format, if a good part of the lines are objects. */
    public static @Nullable JsonLines detect(byte[] head) throws IOException {
        Lines lines = new Lines(head);
        JsonSample records = new JsonSample(List.of());
        JsonFields any = new JsonFields(List.of());
        RowFields row = new RowFields();
        int seen = 0;
        while (seen < RowSample.ROWS && lines.next()) {
            seen += lines.to() > lines.from() ? 1 : 0;
            if (start(lines) < end(lines) && head[start(lines)] == '{' && scan(lines, any, row) == Outcome.OBJECT) {
                boolean valid = any.scan(head, start(lines), end(lines), row) == Outcome.OBJECT;
                byte[] text = valid ? Arrays.copyOfRange(head, start(lines), end(lines)) : mended(lines);
                try (JsonParser parser = JsonFields.parser(text, 0, text.length)) {
                    parser.nextToken();
                    records.add(parser);
                }
            }
        }
        return 4 * records.size() > seen ? new JsonLines(records) : null;
    }

    private static Outcome scan(Lines lines, JsonFields picker, RowFields row) {
        Outcome outcome = picker.scan(lines.bytes(), start(lines), end(lines), row);
        if (outcome == Outcome.NOT_JSON) {
            byte[] text = mended(lines);
            outcome = picker.scan(text, 0, text.length, row);
        }
        if (outcome == Outcome.TOO_DEEP) {
            throw tooDeep(lines.number());
        }
        if (outcome != Outcome.OBJECT) {
            row.resetForCopies();
        }
        return outcome;
    }

    /** Without a comma before the last brace, or the second bytes of Shift JIS and Big5 that look like a backslash. */
    private static byte[] mended(Lines lines) {
        String line = new String(lines.bytes(), start(lines), end(lines) - start(lines), StandardCharsets.UTF_8);
        return FLAWS.matcher(line).replaceAll("").getBytes(StandardCharsets.UTF_8);
    }

    static UnreadableInputException tooDeep(long line) {
        return new UnreadableInputException(
                "line " + line + " is nested deeper than the limit of " + Limits.JSON_DEPTH + " levels");
    }

    /** Passes over padding, and the byte-order mark of a file that was appended. */
    private static int start(Lines lines) {
        int at = lines.from();
        while (at < lines.to() && lines.bytes()[at] <= ' ') {
            at++;
        }
        return at;
    }

    private static int end(Lines lines) {
        int at = lines.to();
        while (at > lines.from() && (lines.bytes()[at - 1] <= ' ' || lines.bytes()[at - 1] == ',')) {
            at--;
        }
        return Math.max(at, start(lines));
    }

    @Override
    public String name() {
        return "JSON Lines";
    }

    @Override
    public RowSample sample() {
        return records.sample();
    }

    @Override
    public RowCursor open(Lines input, int[] columns) {
        int[] picked = columns.clone();
        JsonFields picker = records.select(picked);
        return new RowCursor(input, picked) {
            private Outcome outcome = Outcome.OBJECT;

            @Override
            public boolean next() throws IOException {
                boolean more = lines.next();
                if (more) {
                    outcome = scan(lines, picker, row);
                }
                return more;
            }

            @Override
            public boolean isLayout() {
                return outcome != Outcome.OBJECT && super.isLayout();
            }

            @Override
            public String lack() {
                return outcome == Outcome.OBJECT ? super.lack() : "not a JSON object";
            }
        };
    }
}
