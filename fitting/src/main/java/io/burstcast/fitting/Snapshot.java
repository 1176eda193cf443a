package io.burstcast.fitting;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.ingest.summary.Summary;
import org.jspecify.annotations.Nullable;

/** One window of a stream and its present, ready for {@link Predictor#predict} and {@link Lookahead}. Immutable. */
public final class Snapshot {
    final StreamSnapshot stream;
    final StreamWindow window;

    Snapshot(StreamSnapshot stream) {
        this.stream = stream;
        window = stream.window();
    }

    /**
     * Reads what {@link #toBytes} wrote.
     *
     * @throws IllegalStateException if the bytes are damaged or of a newer format
     */
    public static Snapshot fromBytes(byte[] bytes) {
        return new Snapshot(StreamSnapshot.fromBytes(bytes));
    }

    /** A few kilobytes. Equal windows give equal bytes. */
    public byte[] toBytes() {
        return stream.toBytes();
    }

    /** The arrivals. */
    public Summary summary() {
        return window.summary();
    }

    /** Their wait in the shadow queue, or null if they have no service time. */
    public @Nullable Wait replayed() {
        return window.replayed();
    }

    /** Arrivals per second in the window once it has slid on through this much silence. */
    public double rateAfter(long silenceNanos) {
        return window.rateAfter(silenceNanos);
    }
}
