package io.burstcast.ingest.read.source;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.text.ByteWords;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;

/** The lines of UTF-8 input, ended by LF, CRLF or CR, each as a range of one buffer. */
public final class Lines {
    private static final int HEAD_BYTES = 1 << 16;
    private static final int HEAD_LINES = 50;
    private static final int PATIENCE_MILLIS = 250;

    private final InputStream in;
    private byte[] buffer;
    private int filled;
    private boolean ended;
    private int from;
    private int to = -1;
    private long number;
    private int joined;
    private int firstLength;

    public Lines(InputStream in) {
        this.in = in;
        buffer = new byte[2 * HEAD_BYTES];
    }

    public Lines(byte[] all) {
        in = InputStream.nullInputStream();
        buffer = all;
        filled = all.length;
        ended = true;
    }

    /**
     * Reads ahead, before the first {@link #next}, until there is enough to tell the layout by.
     *
     * @param live whether to stop early when the input pauses
     * @return whether it stopped early, so that another call would gather more
     */
    public boolean gather(boolean live) throws IOException {
        int lines = 0;
        int counted = 0;
        while (!ended && filled < Limits.RECORD_BYTES && (filled < HEAD_BYTES || lines < HEAD_LINES)) {
            fill();
            for (; counted < filled && lines < HEAD_LINES; counted++) {
                lines += buffer[counted] == '\n' || buffer[counted] == '\r' ? 1 : 0;
            }
            if (live && !ended && hasPaused()) {
                return true;
            }
        }
        return false;
    }

    /** Reads further ahead, as far as the limit of a line's length. */
    public void gatherToTheLimit() throws IOException {
        while (!ended && filled < Limits.RECORD_BYTES) {
            fill();
        }
    }

    private boolean hasPaused() throws IOException {
        for (int waited = 0; waited < PATIENCE_MILLIS && in.available() == 0; waited += 5) {
            LockSupport.parkNanos(5_000_000);
        }
        // A steady trickle never pauses for long, yet would take minutes to fill the head.
        return in.available() < 1 << 10;
    }

    /** A copy of what was gathered, without an unfinished last line unless that is most of it. */
    public byte[] head() {
        int end = filled;
        while (!ended && end > 0 && buffer[end - 1] != '\n' && buffer[end - 1] != '\r') {
            end--;
        }
        return Arrays.copyOf(buffer, filled - end > Limits.RECORD_BYTES / 2 ? filled : end);
    }

    /** Whether gathering stopped at the limit of a line's length. */
    public boolean isFull() {
        return filled >= Limits.RECORD_BYTES;
    }

    public static long count(byte[] text) throws IOException {
        Lines lines = new Lines(text);
        long count = 0;
        while (lines.next()) {
            count++;
        }
        return count;
    }

    /** The whole input as a stream, in place of any call to {@link #next}. */
    public InputStream whole() {
        return new SequenceInputStream(new ByteArrayInputStream(buffer, 0, filled), in);
    }

    /** Moves to the next line, if there is one. */
    public boolean next() throws IOException {
        number += joined + 1;
        joined = 0;
        from = Math.max(to, 0);
        int start = afterLineEnd();
        if (start < 0) {
            return false;
        }
        from = start;
        findEnd(start);
        firstLength = to - from;
        return true;
    }

    /** Extends the current line over the next, line end included, for a quoted value that spans both. */
    public boolean join() throws IOException {
        int start = afterLineEnd();
        if (start >= 0) {
            findEnd(start);
            joined++;
        }
        return start >= 0;
    }

    /** Undoes all joins, so that those lines come again. */
    public void unjoin() {
        to = from + firstLength;
        joined = 0;
    }

    private int afterLineEnd() throws IOException {
        if (!has(1)) {
            return -1;
        }
        if (to >= 0 && buffer[to] == '\r' && buffer[to + 1] == '\n') {
            return has(2) ? to + 2 : -1;
        }
        return to + 1;
    }

    private boolean has(int ahead) throws IOException {
        while (to + ahead >= filled && !ended) {
            fill();
        }
        return to + ahead < filled;
    }

    private void findEnd(int start) throws IOException {
        to = start;
        do {
            to = ByteWords.indexOfEither(buffer, to, filled, (byte) '\n', (byte) '\r');
            if (to - from > Limits.RECORD_BYTES) {
                throw new UnreadableInputException(
                        "line " + number + " is longer than the limit of " + (Limits.RECORD_BYTES >> 20) + " MiB");
            }
        } while (to == filled && has(0));
    }

    private void fill() throws IOException {
        if (filled == buffer.length) {
            byte[] room = from > buffer.length / 2 ? buffer : new byte[2 * buffer.length];
            System.arraycopy(buffer, from, room, 0, filled - from);
            buffer = room;
            filled -= from;
            to -= from;
            from = 0;
        }
        int read = in.read(buffer, filled, buffer.length - filled);
        ended = read < 0;
        filled += Math.max(read, 0);
    }

    public byte[] bytes() {
        return buffer;
    }

    public int from() {
        return from;
    }

    public int to() {
        return to;
    }

    /** The number of the current line, from 1. */
    public long number() {
        return number;
    }

    public String text() {
        return new String(buffer, from, to - from, StandardCharsets.UTF_8);
    }
}
