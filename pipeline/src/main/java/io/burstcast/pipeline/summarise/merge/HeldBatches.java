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
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The batches that wait for their turn, in memory and in the store. They leave in rounds, each of which merges what all partitions
 * hold for one stretch of the common clock.
 *
 * <p>A round can be left open over a commit. Its batches then stay stored as they were at its start, beside a note of its extent and
 * of how many arrivals it has delivered. A restore merges them again and passes over that many, so the order of a
 * {@link PerStreamMerge} is part of the stored format.
 */
final class HeldBatches {
    static final int KEY = 1;

    private static final int VERSION = 1;
    private static final int BATCH = 0;
    private static final int CURSOR = 1;

    /** It sorts after every batch, and so is restored last. */
    private static final byte[] ROUND_KEY = key(Long.MAX_VALUE, 2);

    private final Map<TopicPartition, Deque<Held>> queues =
            new TreeMap<>(Comparator.comparing(TopicPartition::topic).thenComparing(TopicPartition::partition));
    private final List<byte[]> obsolete = new ArrayList<>();
    private final PerStreamMerge merge = new PerStreamMerge();
    private @Nullable Round round;
    private boolean roundStored;
    private long bytes;

    private static final class Held {
        final long sequence;
        BatchReader batch;

        /** The arrivals that finished rounds have delivered. An open round has read further. */
        int delivered;

        boolean stored;
        int storedPosition;

        Held(long sequence, BatchReader batch, boolean stored) {
            this.stored = stored;
            this.sequence = sequence;
            this.batch = batch;
        }
    }

    /** The arrivals stamped from one moment to before another, in the batches up to a sequence number. */
    private record Round(long from, long limit, long lastSequence) {}

    /** @param sequence rises from batch to batch */
    void add(long sequence, BatchReader batch) {
        hold(new Held(sequence, batch, false));
    }

    private void hold(Held held) {
        if (!held.batch.exhausted()) {
            queues.computeIfAbsent(held.batch.source(), source -> new ArrayDeque<>())
                    .add(held);
            bytes += held.batch.bytes().length;
        }
    }

    long bytes() {
        return bytes;
    }

    /** The input partitions that have a batch here. */
    Set<TopicPartition> partitions() {
        return queues.keySet();
    }

    boolean hasOpenRound() {
        return round != null;
    }

    /** Nothing that is left has an earlier stamp. */
    long oldestStamp() {
        if (round != null) {
            return round.from;
        }
        long oldest = Long.MAX_VALUE;
        for (Deque<Held> queue : queues.values()) {
            oldest = Math.min(oldest, queue.element().batch.stamp());
        }
        return oldest;
    }

    /**
     * Goes on with the open round, or else begins one of arrivals that are stamped before the limit, of which there must be some.
     *
     * @return how many it delivered, at most {@code most}
     */
    int deliver(long limit, int most, PerStreamMerge.Recipients recipients) {
        if (round == null) {
            open(nextRound(limit));
        }
        int delivered = merge.deliver(most, recipients);
        if (merge.isEmpty()) {
            closeRound();
        }
        return delivered;
    }

    /** It ends with the batch that ends first, and so usually has about one batch of each partition. */
    private Round nextRound(long latest) {
        long limit = latest;
        for (Deque<Held> queue : queues.values()) {
            limit = Math.min(limit, queue.element().batch.lastStamp() + 1);
        }
        long first = Long.MAX_VALUE;
        long last = 0;
        for (Deque<Held> queue : queues.values()) {
            first = queue.element().batch.stamp() < limit ? Math.min(first, queue.element().sequence) : first;
            last = Math.max(last, queue.getLast().sequence);
        }
        return new Round(oldestStamp(), limit, goesBatchByBatch(limit) ? first : last);
    }

    /**
     * Records that are dated before their partition's progress, as in a backfill among live ones, all have one stamp, so no limit parts their
     * batches. Unless a stream lies in two partitions, nothing needs merging, and one batch at a time spares unpacking them all.
     */
    private boolean goesBatchByBatch(long limit) {
        boolean manyBatches = queues.values().stream()
                .anyMatch(
                        queue -> queue.stream().skip(1).limit(1).anyMatch(second -> second.batch.lastStamp() < limit));
        if (!manyBatches) {
            return false;
        }
        Set<String> earlier = new HashSet<>();
        for (Deque<Held> queue : queues.values()) {
            Set<String> own = new HashSet<>();
            queue.forEach(held -> own.addAll(held.batch.streams()));
            if (!own.stream().allMatch(earlier::add)) {
                return false;
            }
        }
        return true;
    }

    private void open(Round next) {
        round = next;
        for (Deque<Held> queue : queues.values()) {
            for (Held held : queue) {
                if (held.sequence <= next.lastSequence) {
                    merge.take(held.batch, next.limit);
                }
                if (!held.batch.exhausted()) {
                    break;
                }
            }
        }
    }

    private void closeRound() {
        round = null;
        for (Deque<Held> queue : queues.values()) {
            while (!queue.isEmpty() && queue.element().batch.exhausted()) {
                forget(queue.remove());
            }
            if (!queue.isEmpty()) {
                queue.element().delivered = queue.element().batch.position();
            }
        }
        queues.values().removeIf(Deque::isEmpty);
    }

    private void forget(Held held) {
        bytes -= held.batch.bytes().length;
        if (held.stored) {
            obsolete.add(key(held.sequence, BATCH));
        }
        if (held.storedPosition > 0) {
            obsolete.add(key(held.sequence, CURSOR));
        }
    }

    /** Writes what is left of each batch once, and how far delivery has since come. */
    void save(StateWriter store) {
        obsolete.forEach(key -> store.put(key, null));
        obsolete.clear();
        queues.values().forEach(queue -> queue.forEach(held -> save(held, store)));
        if (round != null) {
            Packer note = new Packer().count(VERSION).count(round.limit).count(round.lastSequence);
            store.put(ROUND_KEY, note.count(merge.delivered()).toBytes());
        } else if (roundStored) {
            store.put(ROUND_KEY, null);
        }
        roundStored = round != null;
    }

    private void save(Held held, StateWriter store) {
        if (!held.stored) {
            // Partitions are never read to quite the same moment, so at a commit most live batches have a few arrivals
            // left.
            if (held.delivered > 0 && round == null) {
                bytes -= held.batch.bytes().length;
                held.batch = held.batch.drain();
                held.delivered = 0;
                bytes += held.batch.bytes().length;
            }
            store.put(key(held.sequence, BATCH), held.batch.bytes());
            held.stored = true;
        }
        if (held.storedPosition != held.delivered) {
            held.storedPosition = held.delivered;
            store.put(
                    key(held.sequence, CURSOR),
                    new Packer().count(VERSION).count(held.delivered).toBytes());
        }
    }

    /** Takes back one saved entry. Entries come in the order of their keys. */
    void restore(byte[] key, byte[] value) {
        long sequence = ByteBuffer.wrap(key).getLong(1);
        switch (key[1 + Long.BYTES]) {
            case BATCH -> hold(new Held(sequence, new BatchReader(value), true));
            case CURSOR -> restoreCursor(sequence, new Unpacker(value).version("position in a batch", VERSION));
            default -> restoreRound(new Unpacker(value).version("position in a merge", VERSION));
        }
    }

    private void restoreCursor(long sequence, Unpacker in) {
        int position = ArrivalCodec.size(in);
        for (Deque<Held> queue : queues.values()) {
            Held held = queue.getLast();
            if (held.sequence == sequence) {
                for (; held.delivered < position; held.delivered++) {
                    held.batch.advance();
                }
                held.storedPosition = position;
            }
        }
    }

    private void restoreRound(Unpacker in) {
        open(new Round(oldestStamp(), in.count(), in.count()));
        merge.deliver(ArrivalCodec.size(in), (stream, stamp) -> (time, service, count, source, offset) -> {});
        roundStored = true;
    }

    private static byte[] key(long sequence, int kind) {
        return ByteBuffer.allocate(Long.BYTES + 2)
                .put((byte) KEY)
                .putLong(sequence)
                .put((byte) kind)
                .array();
    }
}
