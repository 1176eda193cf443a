package io.burstcast.pipeline.summarise.merge;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.summarise.task.StateWriter;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import io.burstcast.pipeline.summarise.wire.BatchReader;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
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
    public static final int KEY = 1;
    static final long PATIENCE_MILLIS = 120_000;

    /**
     * The tasks of one thread take their slices in turn within a transaction of 20 s. A slice is a time, since an arrival whose pool
     * is inferred costs a hundred times as much as a plain one.
     */
    static final long SLICE_NANOS = 500_000_000;

    private static final int VERSION = 1;
    private static final long MAX_TICK_MILLIS = 2_000;
    private static final int BATCH = 0;
    private static final int CURSOR = 1;

    private final Map<TopicPartition, Source> sources =
            new TreeMap<>(Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition));
    private final List<byte[]> obsolete = new ArrayList<>();
    private final PerStreamMerge round = new PerStreamMerge();
    private final Supplier<Set<TopicPartition>> expected;
    private final long byteLimit;
    private final LongSupplier clock;
    private final PerStreamMerge.Recipients recipients;
    private Set<TopicPartition> known = Set.of();
    private @Nullable TopicPartition slowest;
    private long slowestProgress;
    private long heldBytes;
    private long sliceLeft = SLICE_NANOS;
    private long readyUntil;
    private long completeUntil;
    private long runningMillis;
    private long lastSentAt;

    private static final class Source {
        final Deque<Held> batches = new ArrayDeque<>();
        long progress;
        long heardAt;
    }

    private static final class Held {
        final long sequence;
        BatchReader batch;
        boolean stored;
        int storedPosition;

        Held(long sequence, BatchReader batch) {
            this.sequence = sequence;
            this.batch = batch;
        }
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
        return heldBytes;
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
        hold(new Held(sequence, batch));

        readyUntil = frontier();
        releaseReady();
        boolean forced = heldBytes > byteLimit;
        while (heldBytes > byteLimit) {
            release(firstBatchEnd());
        }
        return forced;
    }

    /** Begins a new slice, and delivers what the last one left. */
    public void resume() {
        sliceLeft = SLICE_NANOS;
        releaseReady();
    }

    private void releaseReady() {
        while (oldestStamp() < readyUntil && (sliceLeft > 0 || heldBytes > byteLimit)) {
            long start = clock.getAsLong();
            release(Math.min(readyUntil, firstBatchEnd()));
            sliceLeft -= clock.getAsLong() - start;
        }
        completeUntil = Math.max(completeUntil, Math.min(readyUntil, oldestStamp()));
    }

    private void hold(Held held) {
        if (!held.batch.exhausted()) {
            source(held.batch.source()).batches.add(held);
            heldBytes += held.batch.bytes().length;
        }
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
        sources.entrySet().removeIf(entry -> entry.getValue().batches.isEmpty() && isDeleted(entry.getKey()));
        slowest = null;
        slowestProgress = Long.MAX_VALUE;
        sources.forEach((partition, source) -> {
            if (source.progress < slowestProgress && !lost(source) && !isDeleted(partition)) {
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

    private long oldestStamp() {
        long oldest = Long.MAX_VALUE;
        for (Source source : sources.values()) {
            Held first = source.batches.peek();
            oldest = first == null ? oldest : Math.min(oldest, first.batch.stamp());
        }
        return oldest;
    }

    /** A limit that ends at least one batch and so keeps a round to about one batch per source. */
    private long firstBatchEnd() {
        long end = Long.MAX_VALUE;
        for (Source source : sources.values()) {
            Held first = source.batches.peek();
            end = first == null ? end : Math.min(end, first.batch.lastStamp() + 1);
        }
        return end;
    }

    /**
     * Records that are dated before their partition's progress, as in a backfill, all have one stamp, so no limit parts their
     * batches. Unless a stream lies in two partitions, nothing needs merging, and they can go one batch at a time.
     */
    private boolean goesBatchByBatch(long limit) {
        boolean manyBatches = sources.values().stream()
                .anyMatch(source ->
                        source.batches.stream().skip(1).limit(1).anyMatch(second -> second.batch.lastStamp() < limit));
        if (!manyBatches) {
            return false;
        }
        Set<String> earlier = new HashSet<>();
        for (Source source : sources.values()) {
            Set<String> own = new HashSet<>();
            source.batches.forEach(held -> own.addAll(held.batch.streams()));
            if (!own.stream().allMatch(earlier::add)) {
                return false;
            }
        }
        return true;
    }

    private void release(long limit) {
        int most = goesBatchByBatch(limit) ? 1 : Integer.MAX_VALUE;
        for (Source source : sources.values()) {
            for (int taken = 0; taken < most && !source.batches.isEmpty(); taken++) {
                Held first = source.batches.element();
                round.take(first.batch, limit);
                if (!first.batch.exhausted()) {
                    break;
                }
                source.batches.remove();
                heldBytes -= first.batch.bytes().length;
                if (first.stored) {
                    obsolete.add(key(first.sequence, BATCH));
                }
                if (first.storedPosition > 0) {
                    obsolete.add(key(first.sequence, CURSOR));
                }
            }
        }
        round.deliver(recipients);
    }

    /** Writes what is left of each held batch once, and how far into that delivery has since come. */
    public void save(StateWriter store) {
        obsolete.forEach(key -> store.put(key, null));
        obsolete.clear();
        for (Source source : sources.values()) {
            for (Held held : source.batches) {
                if (!held.stored) {
                    dropDelivered(held);
                    store.put(key(held.sequence, BATCH), held.batch.bytes());
                    held.stored = true;
                }
                if (held.storedPosition != held.batch.position()) {
                    held.storedPosition = held.batch.position();
                    store.put(
                            key(held.sequence, CURSOR),
                            new Packer()
                                    .count(VERSION)
                                    .count(held.storedPosition)
                                    .toBytes());
                }
            }
        }
    }

    /** Partitions are never read to quite the same moment, so at a commit most live batches have a few arrivals left. */
    private void dropDelivered(Held held) {
        if (held.batch.position() > 0) {
            heldBytes -= held.batch.bytes().length;
            held.batch = held.batch.drain();
            heldBytes += held.batch.bytes().length;
        }
    }

    /** Takes back one saved entry, whose key starts with {@link #KEY}. Entries come in the order of their keys. */
    public void restore(byte[] key, byte[] value) {
        long sequence = ByteBuffer.wrap(key).getLong(1);
        if (key[1 + Long.BYTES] == BATCH) {
            Held held = new Held(sequence, new BatchReader(value));
            held.stored = true;
            hold(held);
            return;
        }
        int position = ArrivalCodec.size(new Unpacker(value).version("position in a batch", VERSION));
        for (Source source : sources.values()) {
            Held held = source.batches.peekLast();
            if (held != null && held.sequence == sequence) {
                for (; held.storedPosition < position; held.storedPosition++) {
                    held.batch.advance();
                }
            }
        }
    }

    private static byte[] key(long sequence, int kind) {
        return ByteBuffer.allocate(Long.BYTES + 2)
                .put((byte) KEY)
                .putLong(sequence)
                .put((byte) kind)
                .array();
    }
}
