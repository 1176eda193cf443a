package io.burstcast.fitting;

import io.burstcast.analytics.Wait;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import org.jspecify.annotations.Nullable;

/** One window of a stream, ready for {@link Forecaster#predict}. Immutable. */
public final class Snapshot {
    private static final int VERSION = 1;

    private final Summary summary;
    private final long windowNanos;
    private final double resolution;
    private final boolean tiesSpread;

    Snapshot(Summary summary, long windowNanos, double resolution, boolean tiesSpread) {
        this.summary = summary;
        this.windowNanos = windowNanos;
        this.resolution = resolution;
        this.tiesSpread = tiesSpread;
    }

    /**
     * Reads what {@link #toBytes} wrote.
     *
     * @throws IllegalStateException if the bytes are damaged or of a newer format
     */
    public static Snapshot fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes).version("summary", VERSION);
        return new Snapshot(Summary.read(in), in.count(), in.number(), in.flag());
    }

    /** A few kilobytes. Equal windows give equal bytes. */
    public byte[] toBytes() {
        Packer out = new Packer().count(VERSION);
        summary.write(out);
        return out.count(windowNanos).number(resolution).flag(tiesSpread).toBytes();
    }

    /** The arrivals. */
    public Summary summary() {
        return summary;
    }

    /** Their wait in the shadow queue, or null if they have no service time. */
    public @Nullable Wait replayed() {
        Histogram waits = summary.waits();
        return waits.count() == 0 ? null : Waits.of(waits);
    }

    /** Arrivals per second in the window once it has slid on through this much silence. */
    public double rateAfter(long silenceNanos) {
        double span = summary.span();
        if (silenceNanos >= windowNanos) {
            return 0;
        } else if (silenceNanos <= 0) {
            return summary.rate();
        }
        double covered = Math.min(span + silenceNanos / 1e9, Math.max(span, windowNanos / 1e9));
        double goneBins = (span + silenceNanos / 1e9 - covered) / summary.binWidth();
        long[] bins = summary.bins();
        double left = 0;
        for (int i = 0; i < bins.length; i++) {
            left += bins[i] * Math.max(0, Math.min(1, i + 1 - goneBins));
        }
        return Math.min(left, Math.max(0, summary.arrivals() - 1.0)) / covered;
    }

    double resolution() {
        return resolution;
    }

    boolean tiesSpread() {
        return tiesSpread;
    }
}
