package io.burstcast.pipeline.summarise.state;

import io.burstcast.fitting.Change;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.fitting.traffic.cycle.CycleHistory;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.config.Bounds;
import io.burstcast.pipeline.config.StreamSettings;
import io.burstcast.pipeline.summarise.History;
import io.burstcast.pipeline.summarise.Reading;
import io.burstcast.pipeline.summarise.merge.RecordSink;
import io.burstcast.pipeline.summarise.task.CommitStore;
import io.burstcast.pipeline.summarise.task.StateWriter;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import io.burstcast.pipeline.summarise.wire.StoredHistory;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * All that is kept of one stream. In the store it is a set of numbered parts: the tracker's own from 0 up, and this
 * class's from -1 down, cut into pieces that fit in a Kafka record. Most commits leave those alone, and add to the {@link Journal}.
 */
public final class StreamState implements RecordSink {
    public static final int KEY = 2;

    /** Version 4 adds whether a request failed. */
    private static final int VERSION = 4;

    private static final int PIECE_BYTES = 256 << 10;
    private static final double MEMORY = 0.995;

    final String name;
    final StreamSettings settings;

    /** Wall-clock milliseconds of the next reading. */
    long due;

    private final Tracker tracker;
    private final Watermark.Rules rules;
    private final Journal journal = new Journal();
    private final Queue<Runnable> reviews = new ArrayDeque<>();
    private final Executor deferred = reviews::add;
    private Watermark watermark;
    private History changes = StoredHistory.EMPTY;
    private long heardAt;
    private long reviewedAt;
    private long stamp;
    private long total;
    private double lateWeight;
    private double weight;
    private String restarted = "";
    private long restartedAt;
    private int pieces;
    private byte @Nullable [] snapshot;

    private StreamState(String name, StreamSettings settings, Bounds bounds, Tracker tracker, Watermark.Refusals out) {
        this.name = name;
        this.settings = settings;
        this.tracker = tracker;
        tracker.reviewIn(deferred);
        rules = new Watermark.Rules(
                settings.grace().toNanos(),
                bounds.future().toNanos(),
                settings.window().toNanos(),
                bounds.buffered());
        watermark = new Watermark(rules, tracker, tracker::admit, out);
    }

    /** The parts are those that {@link #retire} gave when a stream of this name expired, or none. */
    static StreamState start(
            String name,
            StreamSettings settings,
            Bounds bounds,
            Watermark.Refusals refusals,
            SortedMap<Long, byte[]> retired) {
        return new StreamState(name, settings, bounds, Tracker.restore(settings.tracker(), retired), refusals);
    }

    /** What is kept when the stream expires. */
    SortedMap<Long, byte[]> retire() {
        SortedMap<Long, byte[]> parts = new TreeMap<>();
        tracker.retire((part, bytes) -> parts.compute(part, (key, old) -> bytes));
        return parts;
    }

    /** A stream with a cycle outlasts a long weekend, so that its next morning is forecast. */
    boolean hasExpired(long asOf, Duration expiry) {
        long silence = silence(asOf);
        return silence > Math.max(expiry.toMillis(), settings.window().toMillis())
                && (silence > CycleHistory.LONG_WEEKEND.toMillis() || !tracker.hasCycle());
    }

    public static StreamState restore(
            String name,
            StreamSettings settings,
            Bounds bounds,
            Watermark.Refusals refusals,
            SortedMap<Long, byte[]> parts,
            long now) {
        ByteArrayOutputStream own = new ByteArrayOutputStream();
        int pieces = 0;
        for (byte[] piece = parts.get(-1L); piece != null; piece = parts.get(-1L - pieces)) {
            own.writeBytes(piece);
            pieces++;
        }
        Unpacker in = new Unpacker(own.toByteArray()).version("state of a stream", VERSION);
        Tracker tracker = Tracker.restore(settings.tracker(), new TreeMap<>(parts.tailMap(0L)));
        StreamState state = new StreamState(name, settings, bounds, tracker, refusals);
        state.pieces = pieces;
        state.heardAt = in.count();
        state.total = in.count();
        state.lateWeight = in.number();
        state.weight = in.number();
        state.restarted = ArrivalCodec.text(in);
        state.restartedAt = in.count();
        state.changes = StoredHistory.read(in);
        long version = new Unpacker(own.toByteArray()).count();
        if (version < 3) {
            state.watermark.restore(in, version);
        } else {
            state.replay(in, parts);
        }
        tracker.restarted().ifPresent(why -> {
            state.restarted = why;
            state.restartedAt = now;
        });
        return state;
    }

    /**
     * The journal's records were judged by the rules of their time, and any rejections published. So a silent watermark with those
     * rules takes them, and then hands over to the present one.
     */
    private void replay(Unpacker in, SortedMap<Long, byte[]> parts) {
        Watermark present = watermark;
        Watermark.Rules then = new Watermark.Rules(in.count(), in.count(), in.count(), ArrivalCodec.size(in));
        long generation = in.count();
        watermark = new Watermark(then, tracker, tracker::admit, (reason, time, by, source, offset) -> {});
        watermark.restore(in, VERSION);
        journal.replay(generation, parts, this, trailer -> {
            heardAt = trailer.count();
            total = trailer.count();
        });
        Packer handover = new Packer();
        watermark.save(handover);
        present.restore(new Unpacker(handover.toBytes()), VERSION);
        watermark = present;
    }

    /** The same stream under other settings, as a restart would leave it. This one must not be used again. */
    StreamState under(StreamSettings changed, Bounds bounds, Watermark.Refusals refusals, CommitStore store, long now) {
        journal.abandon();
        save(store);
        SortedMap<Long, byte[]> parts = new TreeMap<>();
        byte[] prefix = prefix().toBytes();
        store.forEach(
                prefix,
                (key, value) ->
                        parts.put(new Unpacker(Arrays.copyOfRange(key, prefix.length, key.length)).signed(), value));
        return restore(name, changed, bounds, refusals, parts, now);
    }

    /** Why the restore could not carry the window on, if it could not. */
    Optional<String> restartedNow() {
        return tracker.restarted();
    }

    /** Gives the moment, on the common clock, of the records that are about to be offered. */
    public void expect(long stamp) {
        this.stamp = stamp;
        snapshot = null;
    }

    @Override
    public void offer(long time, double service, int count, TopicPartition source, long offset) {
        note(time, null, source, offset);
        journal.add(time, service, count);
        watermark.offer(time, service, count, source, offset);
    }

    @Override
    public void offer(Completion request, TopicPartition source, long offset) {
        note(request.arrival(), request, source, offset);
        journal.add(request);
        watermark.offer(request, source, offset);
    }

    private void note(long time, @Nullable Completion request, TopicPartition source, long offset) {
        if (watermark.isLeap(time)) {
            journal.origin(source, offset);
        }
        boolean late = watermark.isLate(time, request);
        weight = weight * MEMORY + 1;
        // Left alone, the weight would decay into subnormal numbers, which are slow.
        lateWeight = (lateWeight < 1e-9 ? 0 : lateWeight * MEMORY) + (late ? 1 : 0);
        if (!late) {
            heardAt = Math.max(heardAt, stamp);
        }
    }

    List<Change> drainChanges() {
        List<Change> found = tracker.drainChanges();
        for (Change change : found) {
            changes = StoredHistory.with(changes, change);
            journal.abandon();
        }
        return found;
    }

    /**
     * Starts the review of the pool that is due, and takes in one that has ended. Tells whether the state has changed.
     *
     * @param behind whether a backlog is being counted, which gets no more reviews by the wall clock than live traffic would
     */
    boolean review(Executor reviewer, boolean behind, long now) {
        boolean changed = tracker.reviewIn(deferred);
        while (!reviews.isEmpty() && !(behind && now - reviewedAt < QueueObserver.REVIEW_MILLIS)) {
            reviewedAt = now;
            reviewer.execute(reviews.remove());
            changed |= tracker.reviewIn(deferred);
        }
        if (changed) {
            snapshot = null;
            // Playing the journal again would not bring back what the review has found.
            journal.abandon();
        }
        return changed;
    }

    /** Arrivals in their grace period. */
    int waiting() {
        return watermark.waiting();
    }

    /** Ends the grace period early for all but the newest so many. */
    void shrinkTo(int size) {
        watermark.shrinkTo(size);
        journal.abandon();
    }

    /** Whether the grace period was cut short since this was last asked. */
    boolean overflowed() {
        return watermark.overflowed();
    }

    long silence(long asOf) {
        return Math.max(0, asOf - heardAt);
    }

    /** For a stream that exists before its first arrival. */
    void silentSince(long time) {
        heardAt = time;
    }

    /** Includes the arrivals that are still in their grace period, and leaves them free to be overtaken. */
    public Reading read(long asOf, long now) {
        if (snapshot == null) {
            Tracker preview = tracker.copy();
            watermark.preview(preview, settings.window().toNanos());
            snapshot = preview.snapshot().toBytes();
        }
        // A leap that was counted may yet be rejected, and a counter must not fall.
        total = Math.max(total, watermark.accepted());
        if (now - restartedAt > settings.window().toMillis()) {
            restarted = "";
        }
        double lateShare = weight == 0 ? 0 : lateWeight / weight;
        long silence = Math.max(0, silence(asOf) - settings.source().pauseMillis());
        return new Reading(asOf, total, silence, lateShare, restarted, changes, ByteBuffer.wrap(snapshot));
    }

    void save(StateWriter store) {
        PartSink parts = (part, bytes) -> store.put(key(part), bytes);
        if (!journal.append(parts, trailer -> trailer.count(heardAt).count(total))) {
            int[] saved = {0};
            saveInFull((part, bytes) -> {
                saved[0] += bytes == null ? 0 : bytes.length;
                parts.put(part, bytes);
            });
            journal.restart(saved[0]);
        }
    }

    private void saveInFull(PartSink parts) {
        tracker.save(parts);
        Packer out = new Packer()
                .count(VERSION)
                .count(heardAt)
                .count(total)
                .number(lateWeight)
                .number(weight)
                .bytes(ArrivalCodec.utf8(restarted))
                .count(restartedAt);
        StoredHistory.write(changes, out);
        out.count(rules.grace())
                .count(rules.tolerance())
                .count(rules.longestHold())
                .count(rules.capacity());
        watermark.save(out.count(journal.nextGeneration()));
        byte[] own = out.toBytes();
        int written = 0;
        for (int from = 0; from < own.length; from += PIECE_BYTES) {
            parts.put(-1L - written++, Arrays.copyOfRange(own, from, Math.min(own.length, from + PIECE_BYTES)));
        }
        for (int stale = written; stale < pieces; stale++) {
            parts.put(-1L - stale, null);
        }
        pieces = written;
    }

    void delete(CommitStore store) {
        watermark.close();
        store.deleteAll(prefix().toBytes());
    }

    private Packer prefix() {
        return new Packer().count(KEY).bytes(ArrivalCodec.utf8(name));
    }

    private byte[] key(long part) {
        return prefix().signed(part).toBytes();
    }
}
