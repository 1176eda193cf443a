package io.burstcast.ingest.read.source;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Bytes that are made piece by piece. A read asks for one piece at most, so a live pipe is never kept waiting for more. */
public final class PieceStream extends InputStream {
    /** Makes the pieces. */
    @FunctionalInterface
    public interface Maker {
        /** The next piece, which may be empty, or null at the end. */
        byte @Nullable [] next() throws IOException;
    }

    private final Maker maker;
    private final InputStream origin;
    private byte[] piece = {};
    private int at;

    public PieceStream(Maker maker) {
        this(maker, InputStream.nullInputStream());
    }

    /** Pieces that are made from another stream, whose waiting bytes count as available. */
    PieceStream(Maker maker, InputStream origin) {
        this.maker = maker;
        this.origin = origin;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        while (at == piece.length) {
            byte[] next = maker.next();
            if (next == null) {
                return -1;
            }
            piece = next;
            at = 0;
        }
        int size = Math.min(length, piece.length - at);
        System.arraycopy(piece, at, into, offset, size);
        at += size;
        return size;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int available() throws IOException {
        return at < piece.length ? piece.length - at : origin.available();
    }
}
