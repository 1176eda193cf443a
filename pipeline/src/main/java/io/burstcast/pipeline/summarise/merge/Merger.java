package io.burstcast.pipeline.summarise.merge;

import io.burstcast.pipeline.summarise.task.StateWriter;
import io.burstcast.pipeline.summarise.wire.BatchReader;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Holds batches until every input partition has been read as far, so that a stream spread over several partitions is
 * seen in the order it was sent, even when one partition is read minutes after another.
 *
 * <p>The wait is bounded twice. Past the byte limit the oldest batches are released anyway, and a partition that has not
 * reported for two minutes of running time is no longer waited for. Records that then turn out late are rejected as such.
 *
 * <p>When a slow partition catches up, all that was held becomes ready at once. It is delivered in slices, between which Streams can
 * commit: in one piece it could outlast the transaction, and would then be aborted and begun again for ever.
 */
public final class Merger {
    public static final int KEY = HeldBatches.KEY;
    static final long PATIENCE_MILLIS = 120_000;

    /**
     * The tasks of one thread take their slices in turn within a transaction of 20 s. A slice is a time, since an arrival with
     * a response time costs several times as much as a plain one.
     */
    static final long SLICE_NANOS = 500_000_000;

    /** The clock is read after so many arrivals, which take a fifth of a slice at worst. */
    static final int CHUNK = 4096;

    private static final long MAX_TICK_MILLIS = 2_000;

    private final Map<TopicPartition, Source> sources =
            new TreeMap<>(Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition));
    private final HeldBatches held = new HeldBatches();
    private final Supplier<Set<TopicPartition>> expected;
    private final long byteLimit;
    private final LongSupplier clock;
    private final PerStreamMerge.Recipients recipients;
    private Set<TopicPartition> known = Set.of();
    private @Nullable TopicPartition slowest;
    private long slowestProgress;
    private long sliceLeft = SLICE_NANOS;
    private long readyUntil;
    private long completeUntil;
    private long runningMillis;
    private long lastSentAt;

    private static final class Source {
        long progress;
        long heardAt;
    }

    public Merger(Supplier<Set<TopicPartition>> expected, long byteLimit, PerStreamMerge.Recipients recipients) {
        this(expected, byteLimit, recipients, System::nanoTime);
    }

    Merger(
            Supplier<Set<TopicPartition>> expected,
            long byteLimit,
            PerStreamMerge.Recipients recipients,
            LongSupplier clock) {
        this.clock = clock;
        this.expected = expected;
        this.byteLimit = byteLimit;
        this.recipients = recipients;
    }

    /** The moment, in epoch milliseconds, up to which all input has been delivered; 0 until that is known. */
    public long completeUntil() {
        return completeUntil;
    }

    public long heldBytes() {
        return held.bytes();
    }

    /** The partition that the others wait for, or null before the first batch. */
    public @Nullable TopicPartition slowest() {
        return slowest;
    }

    /** How far that partition has been read. */
    public long slowestProgress() {
        return slowestProgress;
    }

    /**
     * Takes a batch and delivers what is ready, within the slice.
     *
     * @param sequence rises from batch to batch
     * @return whether the byte limit forced arrivals out before their turn
     */
    public boolean add(byte[] bytes, long sequence, long sentAt) {
        // An outage of the whole service is no partition's fault, so a pause counts as one tick.
        runningMillis += Math.max(0, Math.min(sentAt - lastSentAt, MAX_TICK_MILLIS));
        lastSentAt = Math.max(lastSentAt, sentAt);
        BatchReader batch = new BatchReader(bytes);
        Source source = source(batch.source());
        source.progress = batch.progress();
        source.heardAt = runningMillis;
        held.add(sequence, batch);

        readyUntil = frontier();
        deliverReady();
        return makeRoom(batch.arrivals());
    }

    /** Begins a new slice, and delivers what the last one left. */
    public void resume() {
        sliceLeft = SLICE_NANOS;
        deliverReady();
    }

    private boolean hasReady() {
        return held.hasOpenRound() || held.oldestStamp() < readyUntil;
    }

    private void deliverReady() {
        while (hasReady() && sliceLeft > 0) {
            long start = clock.getAsLong();
            held.deliver(readyUntil, CHUNK, recipients);
            sliceLeft -= clock.getAsLong() - start;
        }
        completeUntil = Math.max(completeUntil, Math.min(readyUntil, held.oldestStamp()));
    }

    /**
     * Past the byte limit, two arrivals leave for each that came, whatever is left of the slice. A round frees its batches only when
     * it ends, so half as many again may come meanwhile.
     *
     * @return whether any left before their turn
     */
    private boolean makeRoom(int came) {
        boolean forced = false;
        int owed = 2 * came;
        while (held.bytes() > byteLimit && owed > 0) {
            boolean ready = hasReady();
            forced |= !ready;
            owed -= held.deliver(ready ? readyUntil : Long.MAX_VALUE, CHUNK, recipients);
        }
        return forced;
    }

    private Source source(TopicPartition partition) {
        return sources.computeIfAbsent(partition, key -> {
            Source source = new Source();
            source.heardAt = runningMillis;
            return source;
        });
    }

    private long frontier() {
        Set<TopicPartition> current = expected.get();
        if (!current.equals(known)) {
            // A topic that has been created anew gets the full patience, whatever is left of the old one.
            current.stream()
                    .filter(partition -> !known.contains(partition))
                    .forEach(partition -> source(partition).heardAt = runningMillis);
            known = current;
        }
        sources.keySet().removeIf(this::isDeleted);
        slowest = null;
        slowestProgress = Long.MAX_VALUE;
        sources.forEach((partition, source) -> {
            if (source.progress < slowestProgress && !lost(source)) {
                slowest = partition;
                slowestProgress = source.progress;
            }
        });
        return slowest == null ? Math.max(completeUntil, readyUntil) : slowestProgress;
    }

    /** A deleted topic's last batches may still come. Without any list of partitions, all that report are waited for. */
    private boolean isDeleted(TopicPartition partition) {
        return !known.isEmpty() && !known.contains(partition);
    }

    private boolean lost(Source source) {
        return runningMillis - source.heardAt > PATIENCE_MILLIS;
    }

    /** Writes what has changed since the last call. */
    public void save(StateWriter store) {
        held.save(store);
    }

    /** Takes back one saved entry, whose key starts with {@link #KEY}. Entries come in the order of their keys. */
    public void restore(byte[] key, byte[] value) {
        held.restore(key, value);
        held.partitions().forEach(this::source);
    }
}
