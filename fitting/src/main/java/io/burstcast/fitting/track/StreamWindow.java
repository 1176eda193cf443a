package io.burstcast.fitting.track;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.GapFinder;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.ingest.summary.Unpacker;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One window of a stream: what a {@link io.burstcast.fitting.Snapshot} holds.
 *
 * @param windowNanos how far back the window reaches once it is full
 * @param resolution the tick of the clock that stamped the arrivals, in seconds
 * @param tiesSpread whether equal stamps were spread over that tick
 * @param observation what its requests really met, if they say
 * @param gaps the stretches of missing input that the summary leaves out
 * @param gapAfter the nanoseconds of silence from which the input would count as missing
 */
public record StreamWindow(
        Summary summary,
        long windowNanos,
        double resolution,
        boolean tiesSpread,
        @Nullable Observation observation,
        List<Gap> gaps,
        long gapAfter) {
    /** Version 2 adds the observation. A window without one is still written as version 1. */
    private static final int VERSION = 2;

    /** The gaps and the observation's course are an appendix with a version of its own, which an earlier release passes over. */
    private static final int APPENDIX_VERSION = 1;

    /**
     * Reads what {@link #toBytes} wrote.
     *
     * @throws IllegalStateException if the bytes are damaged or of a newer format
     */
    public static StreamWindow fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes).version("summary", VERSION);
        Summary summary = Summary.read(in);
        long windowNanos = in.count();
        double resolution = in.number();
        boolean tiesSpread = in.flag();
        boolean observed = new Unpacker(bytes).count() > 1;
        BooleanSupplier toAppendix = () -> in.hasMore()
                && in.version("appendix of a summary", APPENDIX_VERSION).hasMore();
        Observation observation = observed ? Observation.read(in, toAppendix) : null;
        boolean appended = observed ? in.hasMore() : toAppendix.getAsBoolean();
        return new StreamWindow(
                summary,
                windowNanos,
                resolution,
                tiesSpread,
                observation,
                appended ? Gap.read(in) : List.of(),
                appended ? in.count() : GapFinder.NEVER);
    }

    /** A few kilobytes. Equal windows give equal bytes. */
    public byte[] toBytes() {
        Packer out = new Packer().count(observation == null ? 1 : VERSION);
        summary.write(out);
        out.count(windowNanos).number(resolution).flag(tiesSpread);
        if (observation != null) {
            observation.write(out);
        }
        out.count(APPENDIX_VERSION);
        if (observation != null) {
            observation.writeRest(out);
        }
        Gap.write(gaps, out);
        return out.count(gapAfter).toBytes();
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

    /** Whether this much silence since the last arrival is missing input. Past a whole window, the stream has simply stopped. */
    public boolean isGap(long silenceNanos) {
        return silenceNanos >= gapAfter && silenceNanos <= windowNanos;
    }

    public StreamWindow with(@Nullable Observation other) {
        return new StreamWindow(summary, windowNanos, resolution, tiesSpread, other, gaps, gapAfter);
    }

    /** The same, for arrivals that were counted per so many seconds. */
    public StreamWindow countedPer(double interval) {
        return new StreamWindow(summary, windowNanos, interval, true, observation, gaps, gapAfter);
    }

    /** A live stream's latest requests, if they have sources. */
    public @Nullable SplitRequests recent() {
        return observation == null ? null : observation.recent();
    }
}
