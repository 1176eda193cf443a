package io.burstcast.cli.input.tables;

import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.PieceStream;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of a binary table as CSV, made as they are read. The libraries report damage by any unchecked exception. */
final class CsvStream extends FilterInputStream {
    private static final int PIECE = 1 << 14;

    private final Closeable file;

    CsvStream(String kind, char delimiter, Iterator<List<String>> rows, Closeable file) {
        super(new PieceStream(() -> piece(kind, delimiter, rows)));
        this.file = file;
    }

    private static byte @Nullable [] piece(String kind, char delimiter, Iterator<List<String>> rows) {
        StringBuilder text = new StringBuilder();
        try {
            while (text.length() < PIECE && rows.hasNext()) {
                String before = "";
                for (String cell : rows.next()) {
                    text.append(before)
                            .append('"')
                            .append(cell.replace("\"", "\"\"")
                                    .replace('\n', ' ')
                                    .replace('\r', ' '))
                            .append('"');
                    before = String.valueOf(delimiter);
                }
                text.append('\n');
            }
        } catch (RuntimeException | LinkageError fault) {
            throw unreadable(kind, fault);
        }
        return text.isEmpty() ? null : text.toString().getBytes(StandardCharsets.UTF_8);
    }

    private static UnreadableInputException unreadable(String kind, Throwable fault) {
        return new UnreadableInputException("this " + kind + " cannot be read ("
                + CellText.quote(String.valueOf(fault.getMessage())) + "): export it as CSV");
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
