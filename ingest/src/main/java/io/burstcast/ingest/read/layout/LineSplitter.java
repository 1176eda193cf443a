package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.read.source.Lines;
import io.burstcast.ingest.text.ByteWords;
import io.burstcast.ingest.text.RowFields;
import java.io.IOException;

/**
 * Splits delimited lines in place, with the quoting of RFC 4180, and trims each cell. A quoted value may span lines. A
 * stray quote costs only its own line: the lines after it are joined only if they close the quote properly.
 */
public final class LineSplitter {
    /** Each line is one cell. */
    public static final char NONE = '\n';

    /** Cells are separated by runs of spaces and tabs. */
    public static final char SPACES = ' ';

    private static final int MOST_JOINED = 10_000;

    private final byte delimiter;

    public LineSplitter(char delimiter) {
        this.delimiter = (byte) delimiter;
    }

    /** Splits the current line, and any that a quoted value runs on to. */
    public void split(Lines lines, RowFields row) throws IOException {
        int joined = 0;
        while (!split(lines.bytes(), lines.from(), lines.to(), row)) {
            int close;
            do {
                int seen = lines.to() - lines.from();
                if (++joined > MOST_JOINED || seen > Limits.RECORD_BYTES / 2 || !lines.join()) {
                    close = -1;
                    break;
                }
                close = nextQuote(lines.bytes(), lines.from() + seen, lines.to());
            } while (close < 0);
            if (close < 0 || cellEnd(lines.bytes(), close + 1, lines.to()) < 0) {
                lines.unjoin();
                split(lines.bytes(), lines.from(), lines.to(), row);
                return;
            }
        }
    }

    /** Returns false if the text ends inside a quoted value. */
    private boolean split(byte[] text, int from, int to, RowFields row) {
        row.reset(text);
        int at = from;
        while (true) {
            while (at < to && isPadding(text[at])) {
                at++;
            }
            int start = at;
            if (at < to && text[at] == '"') {
                int close = nextQuote(text, at + 1, to);
                if (close < 0) {
                    add(text, start + 1, to, row);
                    return false;
                }
                // Quotes inside that were not doubled are let through, within a line.
                while (close >= 0 && (at = cellEnd(text, close + 1, to)) < 0) {
                    close = nextQuote(text, close + 1, to);
                }
                at = close < 0 ? plainEnd(text, start, to) : at;
                add(text, start + 1, close < 0 ? at : close, row);
            } else {
                at = plainEnd(text, at, to);
                if (at > start || delimiter != SPACES) {
                    add(text, start, at, row);
                }
            }
            if (at++ >= to) {
                return true;
            }
        }
    }

    private int plainEnd(byte[] text, int from, int to) {
        if (delimiter == NONE) {
            return to;
        }
        return ByteWords.indexOfEither(text, from, to, delimiter, delimiter == SPACES ? (byte) '\t' : delimiter);
    }

    /** Where the cell ends if only padding follows, else -1. */
    private int cellEnd(byte[] text, int from, int to) {
        int at = from;
        while (at < to && isPadding(text[at])) {
            at++;
        }
        if (delimiter == SPACES) {
            return at > from || at == to ? from : -1;
        }
        return at == to || text[at] == delimiter ? at : -1;
    }

    private static int nextQuote(byte[] text, int from, int to) {
        int at = from;
        while (at < to) {
            if (text[at] == '"' && (at + 1 == to || text[at + 1] != '"')) {
                return at;
            }
            at += text[at] == '"' ? 2 : 1;
        }
        return -1;
    }

    private boolean isPadding(byte next) {
        return next >= 0 && next <= ' ' && (next != delimiter || delimiter == SPACES);
    }

    private static void add(byte[] text, int from, int to, RowFields row) {
        int start = from;
        int end = to;
        while (start < end && text[start] >= 0 && text[start] <= ' ') {
            start++;
        }
        while (start < end && text[end - 1] >= 0 && text[end - 1] <= ' ') {
            end--;
        }
        row.add(start, end);
    }
}
