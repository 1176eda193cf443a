package io.burstcast.fitting.track;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link io.burstcast.fitting.Snapshot} holds: a window, and the present at its end.
 *
 * @param sinceChange the end of the window, if the traffic has changed its burstiness within it
 */
public record StreamSnapshot(
        StreamWindow window, Present present, @Nullable Summary sinceChange) {
    /** Versions 1 and 2 are a bare {@link StreamWindow}, which later ones wrap. Version 4 adds the traffic since a change. */
    private static final int VERSION = 4;

    private static final int FIRST_WRAPPING = 3;

    public StreamSnapshot(StreamWindow window, Present present) {
        this(window, present, null);
    }

    /**
     * Reads what {@link #toBytes} wrote, or an earlier release did.
     *
     * @throws IllegalStateException if the bytes are damaged or of a newer format
     */
    public static StreamSnapshot fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes).version("summary", VERSION);
        long version = new Unpacker(bytes).count();
        return version < FIRST_WRAPPING
                ? new StreamSnapshot(StreamWindow.fromBytes(bytes), Present.UNKNOWN)
                : new StreamSnapshot(
                        StreamWindow.fromBytes(in.bytes()),
                        Present.read(in),
                        version > FIRST_WRAPPING && in.flag() ? Summary.read(in) : null);
    }

    public byte[] toBytes() {
        Packer out = new Packer().count(VERSION).bytes(window.toBytes());
        present.write(out);
        out.flag(sinceChange != null);
        if (sinceChange != null) {
            sinceChange.write(out);
        }
        return out.toBytes();
    }
}
