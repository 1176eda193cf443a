package io.burstcast.fitting.track;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import org.jspecify.annotations.Nullable;

/**
 * One window of a stream: what a {@link io.burstcast.fitting.Snapshot} holds.
 *
 * @param windowNanos how far back the window reaches once it is full
 * @param resolution the tick of the clock that stamped the arrivals, in seconds
 * @param tiesSpread whether equal stamps were spread over that tick
 * @param observation what its requests really met, if they say
 */
public record StreamWindow(
        Summary summary,
        long windowNanos,
        double resolution,
        boolean tiesSpread,
        @Nullable Observation observation) {
    /** Version 2 adds the observation. A window without one is still written as version 1. */
    private static final int VERSION = 2;

    /**
     * Reads what {@link #toBytes} wrote.
     *
     * @throws IllegalStateException if the bytes are damaged or of a newer format
     */
    public static StreamWindow fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes).version("summary", VERSION);
        return new StreamWindow(
                Summary.read(in),
                in.count(),
                in.number(),
                in.flag(),
                new Unpacker(bytes).count() == 1 ? null : Observation.read(in));
    }

    /** A few kilobytes. Equal windows give equal bytes. */
    public byte[] toBytes() {
        Packer out = new Packer().count(observation == null ? 1 : VERSION);
        summary.write(out);
        out.count(windowNanos).number(resolution).flag(tiesSpread);
        if (observation != null) {
            observation.write(out);
        }
        return out.toBytes();
    }

    /** Their wait in the shadow queue, or null if they have no service time. */
    public @Nullable Wait replayed() {
        Histogram waits = summary.waits();
        return waits.count() == 0 ? null : WaitStatistics.of(waits);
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

    public StreamWindow with(@Nullable Observation other) {
        return new StreamWindow(summary, windowNanos, resolution, tiesSpread, other);
    }
}
