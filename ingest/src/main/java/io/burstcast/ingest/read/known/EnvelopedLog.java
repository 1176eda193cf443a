package io.burstcast.ingest.read.known;

import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.read.source.PieceStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * A log whose lines are wrapped in those of another, as a container's are.
 *
 * @param column the field of the outer rows that holds the inner lines
 */
public record EnvelopedLog(Format outer, int column, Format inner) implements Format {
    /** The inner lines, one for each outer row so that they keep their numbers. A line without an envelope stays as it is. */
    public static InputStream unwrap(Format outer, int column, Lines input) throws IOException {
        RowCursor rows = outer.open(input, new int[] {column});
        return new PieceStream(() -> {
            if (!rows.next()) {
                return null;
            }
            String line = rows.row.size() == 0 ? rows.excerpt() : rows.text(rows.field(0));
            return (line.stripTrailing().replace('\n', ' ').replace('\r', ' ') + "\n").getBytes(StandardCharsets.UTF_8);
        });
    }

    @Override
    public String name() {
        return inner.name();
    }

    @Override
    public @Nullable String unusedDurations() {
        return inner.unusedDurations();
    }

    @Override
    public String doubtAboutUnit(int of) {
        return inner.doubtAboutUnit(of);
    }

    @Override
    public boolean isWrittenAtTheEnd(int of) {
        return inner.isWrittenAtTheEnd(of);
    }

    @Override
    public RowSample sample() {
        return inner.sample();
    }

    @Override
    public RowCursor open(Lines lines, int[] columns) throws IOException {
        return inner.open(new Lines(unwrap(outer, column, lines)), columns);
    }
}
