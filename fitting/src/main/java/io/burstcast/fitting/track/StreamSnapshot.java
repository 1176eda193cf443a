package io.burstcast.fitting.track;

import io.burstcast.fitting.predict.StreamWindow;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;

/** What a {@link io.burstcast.fitting.Snapshot} holds: a window, and the present at its end. */
public record StreamSnapshot(StreamWindow window, Present present) {
    /** Versions 1 and 2 are a bare {@link StreamWindow}, which this one wraps. */
    private static final int VERSION = 3;

    /**
     * Reads what {@link #toBytes} wrote, or an earlier release did.
     *
     * @throws IllegalStateException if the bytes are damaged or of a newer format
     */
    public static StreamSnapshot fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes).version("summary", VERSION);
        return new Unpacker(bytes).count() < VERSION
                ? new StreamSnapshot(StreamWindow.fromBytes(bytes), Present.UNKNOWN)
                : new StreamSnapshot(StreamWindow.fromBytes(in.bytes()), Present.read(in));
    }

    public byte[] toBytes() {
        Packer out = new Packer().count(VERSION).bytes(window.toBytes());
        present.write(out);
        return out.toBytes();
    }
}
