package io.burstcast.fitting;

import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.track.PendingChange;
import io.burstcast.fitting.track.StreamTracker;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.PartSink;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.concurrent.Executor;

/**
 * All the live state of one stream. Arrivals, which must come in time order, have their ties spread if the clock is
 * coarse, and then feed the change detector, the sliding summary, the shadow queue and the history of the cycle. Not thread-safe.
 */
public final class Tracker implements ArrivalSink {
    private final StreamTracker stream;

    private Tracker(StreamTracker stream) {
        this.stream = stream;
    }

    /** A stream that has had no arrivals. */
    public static Tracker start(TrackerSettings settings) {
        return new Tracker(StreamTracker.start(settings));
    }

    /**
     * Continues exactly where {@link #save} left off. Another window length starts afresh, and another service time or
     * number of servers restarts only the shadow queue, and another step only the change detector; {@link #restarted} then says so. The
     * history of the cycle outlasts all of these, and another zone.
     *
     * @throws IllegalStateException if the parts are damaged or of a newer format
     */
    public static Tracker restore(TrackerSettings settings, SortedMap<Long, byte[]> parts) {
        return new Tracker(StreamTracker.restore(settings, parts));
    }

    /** What {@link #restore} had to restart, and why. */
    public Optional<String> restarted() {
        return stream.restarted();
    }

    @Override
    public void accept(long time, double service, int count) {
        stream.accept(time, service, count);
    }

    /**
     * Takes what a log says of how requests ended, from which the real queue is inferred. They may come in any order, but on a
     * coarse clock that of the log helps. Their arrivals must still be given to {@link #accept}.
     *
     * @param displaced whether the arrival is given a later time than its own, because it came too late to be put in order
     */
    public void complete(Completion request, boolean displaced) {
        stream.complete(request, displaced);
    }

    /**
     * As {@link #complete}, for a caller that leaves out the requests which never reach the servers, such as static files.
     *
     * @return whether these requests reached them. If not, their arrivals must not be given to {@link #accept}
     */
    public boolean admit(Completion request, boolean displaced) {
        return stream.admit(request, displaced);
    }

    /**
     * From now on, the search for the pool behind the response times runs there, and nothing waits for it. Call this often, since it
     * also takes in what a search has found.
     *
     * @return whether it did, so that the snapshot has changed
     * @throws java.util.concurrent.CompletionException if a search failed. The tracker goes on without its requests
     */
    public boolean reviewIn(Executor executor) {
        return stream.reviewIn(executor);
    }

    /** An independent copy. It is cheap, since sealed panes are shared. */
    public Tracker copy() {
        return new Tracker(stream.copy());
    }

    /** The window that ends at the last arrival. The tracker does not change. */
    public Snapshot snapshot() {
        return new Snapshot(stream.present());
    }

    /**
     * The changes of burstiness found since the last call. Their waits come from the two-phase model, which has a closed
     * form, so that many streams changing at once do not stall the caller.
     */
    public List<Change> drainChanges() {
        List<PendingChange> found = stream.drainPending();
        if (found.isEmpty()) {
            return List.of();
        }
        TrackerSettings settings = stream.settings();
        ForecastSettings queue = new ForecastSettings(ModelKind.MMPP2, settings.service(), settings.pool(), null);
        return found.stream()
                .map(change -> WindowPredictor.withWaits(change, queue))
                .toList();
    }

    /** Whether a daily or weekly cycle has proved itself on this stream. */
    public boolean hasCycle() {
        return stream.cycle().period() != Cycle.Period.NONE;
    }

    /**
     * Writes all that is kept of a stream that has gone silent: the history of its cycle, in a few kilobytes, or nothing if the stream
     * lived less than two hours. {@link #restore} reads it into a tracker with an empty window.
     */
    public void retire(PartSink parts) {
        stream.retire(parts);
    }

    /** Writes the parts that changed since the last call: a small head, and each sealed pane once. */
    public void save(PartSink parts) {
        stream.save(parts);
    }
}
