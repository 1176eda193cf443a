package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.JsonFields;
import io.burstcast.ingest.text.NameCache;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Numbers the streams of one read in order of appearance. Names that differ only invisibly are one stream. */
public final class StreamNames {
    private static final String DEFAULT = "default";

    private final String fallback;
    private final NameCache spellings = new NameCache();
    private final Map<String, Integer> bySpelling = new HashMap<>();
    private final Map<String, Integer> byName = new HashMap<>();
    private final List<String> names = new ArrayList<>();
    private final List<QuickPaths> quickPaths = new ArrayList<>();
    private int fallbackNumber = -1;

    public StreamNames(ReadOptions settings) {
        fallback = settings.stream() == null ? DEFAULT : settings.stream();
    }

    /** The number of the current row's stream, or -1 if its field holds an object or array. */
    int of(RowCursor rows) {
        int field = rows.field(ColumnRole.STREAM);
        if (rows.row.isEmpty(field)) {
            fallbackNumber = fallbackNumber < 0 ? number(fallback, rows) : fallbackNumber;
            return fallbackNumber;
        }
        String spelling = spellings.of(rows.row.bytes(), rows.row.from(field), rows.row.to(field));
        Integer known = spelling == null ? null : bySpelling.get(spelling);
        if (known != null) {
            return known;
        }
        if (rows.text(field).equals(JsonFields.NOT_SCALAR)) {
            return -1;
        }
        String name = CellText.clean(rows.text(field));
        if (!name.isEmpty() && !Limits.isStreamName(name)) {
            throw new UnreadableInputException("line " + rows.line() + " has a stream name over the limit of "
                    + Limits.STREAM_NAME_LENGTH + " characters: " + CellText.quote(name));
        }
        int number = number(name.isEmpty() ? fallback : name, rows);
        if (spelling != null && bySpelling.size() < 2 * Limits.STREAMS) {
            bySpelling.put(spelling, number);
        }
        return number;
    }

    private int number(String name, RowCursor rows) {
        Integer known = byName.get(name);
        if (known != null) {
            return known;
        }
        if (names.size() == Limits.STREAMS) {
            throw new UnreadableInputException("line " + rows.line() + " starts more streams than the limit of "
                    + Limits.STREAMS + ": choose a --stream-field with fewer values, or --stream-field none");
        }
        byName.put(name, names.size());
        names.add(name);
        quickPaths.add(new QuickPaths());
        return names.size() - 1;
    }

    public QuickPaths quickPaths(int stream) {
        return quickPaths.get(stream);
    }

    /** The names so far, by number; a live view. */
    public List<String> names() {
        return names;
    }
}
