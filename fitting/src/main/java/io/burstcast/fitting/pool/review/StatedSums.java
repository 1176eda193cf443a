package io.burstcast.fitting.pool.review;

import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.SortedMap;

/** What the log itself states of a stream's requests: over the window, over its last moments, and slot by slot. */
final class StatedSums {
    /** The window is then right to within 6% of its length, at about 400 bytes a pane. */
    static final int PANES = 16;

    /**
     * The short window is a thirtieth of the long one, and half a minute at least. That still holds the requests for a p99 at
     * a few a second, and lets an alert end within two minutes of its trouble.
     */
    private static final int SHORT_WINDOWS = 30;

    private static final long SHORTEST_NANOS = 30_000_000_000L;
    private static final int SHORT_PANES = 3;

    final Timeline timeline;
    final DurationPanes whole;
    final long shortNanos;
    private final DurationPanes lately;

    /** A timeline that does not slide is a whole recording's, and is complete already. */
    StatedSums(long windowNanos, Timeline timeline) {
        this.timeline = timeline;
        shortNanos = Math.min(windowNanos / 2, Math.max(SHORTEST_NANOS, windowNanos / SHORT_WINDOWS));
        whole = new DurationPanes(windowNanos, PANES, 3 * QueueObserver.FIRST_PART);
        lately = new DurationPanes(shortNanos, SHORT_PANES, 5 * QueueObserver.FIRST_PART);
    }

    StatedSums(StatedSums other) {
        timeline = other.timeline.copy();
        shortNanos = other.shortNanos;
        whole = new DurationPanes(other.whole);
        lately = new DurationPanes(other.lately);
    }

    /** Adds requests that reached the pool, when the stream's newest arrival is {@code now}. */
    void add(Completion request, boolean displaced, long now) {
        DurationSums sums = whole.at(now);
        sums.addStated(request);
        sums.displaced += displaced && request.fate() == Completion.Fate.SERVED ? request.count() : 0;
        if (timeline.isSliding()) {
            lately.at(now).addStated(request);
            timeline.complete(request);
        }
    }

    void dropBefore(long windowStart, long now) {
        whole.dropBefore(windowStart);
        lately.dropBefore(now - shortNanos);
    }

    void clear() {
        whole.dropBefore(Long.MAX_VALUE);
        lately.dropBefore(Long.MAX_VALUE);
        timeline.clear();
    }

    /** The short window that ends at this time. */
    DurationSums lately(long now) {
        return timeline.isSliding() ? lately.total(now - shortNanos) : new DurationSums();
    }

    /** Writes what version 2 of the observer's state has added. */
    void saveRest(Packer head, PartSink parts) {
        lately.save(head, parts);
        timeline.save(head, parts, 6 * QueueObserver.FIRST_PART);
    }

    void restoreRest(Unpacker head, SortedMap<Long, byte[]> parts) {
        lately.restore(head, parts, true);
        timeline.restore(head, parts, 6 * QueueObserver.FIRST_PART);
    }
}
