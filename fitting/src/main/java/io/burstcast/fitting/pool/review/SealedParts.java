package io.burstcast.fitting.pool.review;

import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayDeque;
import java.util.SortedMap;
import java.util.function.ObjLongConsumer;

/**
 * A queue of blocks that never change once they are added, so that each is stored once, as a part of its own. Each begins with
 * the time after which it says nothing.
 */
final class SealedParts {
    private final long firstPart;
    private final ArrayDeque<byte[]> blocks = new ArrayDeque<>();

    /** Blocks are numbered as they are added. This is the number of the oldest that is kept. */
    private long oldest;

    private long savedFrom;
    private long savedTo;

    SealedParts(long firstPart) {
        this.firstPart = firstPart;
    }

    SealedParts(SealedParts other) {
        firstPart = other.firstPart;
        blocks.addAll(other.blocks);
        oldest = other.oldest;
        savedFrom = other.savedFrom;
        savedTo = other.savedTo;
    }

    void add(long newest, byte[] content) {
        blocks.addLast(new Packer().signed(newest).bytes(content).toBytes());
    }

    int size() {
        return blocks.size();
    }

    /** Visits the content of each block with its time, oldest first, after passing over so many. */
    void forEach(int skipped, ObjLongConsumer<Unpacker> visitor) {
        blocks.stream().skip(skipped).forEach(block -> {
            Unpacker in = new Unpacker(block);
            long time = in.signed();
            visitor.accept(new Unpacker(in.bytes()), time);
        });
    }

    void dropOldest(int count) {
        for (int left = count; left > 0; left--) {
            blocks.removeFirst();
            oldest++;
        }
    }

    void dropBefore(long time) {
        while (!blocks.isEmpty() && new Unpacker(blocks.getFirst()).signed() < time) {
            dropOldest(1);
        }
    }

    /** Writes its place to {@code head}, and to {@code parts} the blocks added or dropped since last time. */
    void save(Packer head, PartSink parts) {
        head.count(oldest).count(blocks.size());
        for (long number = savedFrom; number < Math.min(oldest, savedTo); number++) {
            parts.put(firstPart + number, null);
        }
        long number = oldest;
        for (byte[] block : blocks) {
            if (number >= savedTo) {
                parts.put(firstPart + number, block);
            }
            number++;
        }
        savedFrom = oldest;
        savedTo = number;
    }

    void restore(Unpacker head, SortedMap<Long, byte[]> parts) {
        oldest = head.count();
        savedFrom = oldest;
        savedTo = oldest + head.size(parts.size());
        for (long number = savedFrom; number < savedTo; number++) {
            byte[] block = parts.get(firstPart + number);
            if (block == null) {
                throw new IllegalStateException("stored state is damaged: a block of observed requests is missing");
            }
            blocks.addLast(block);
        }
    }

    /** Takes over what the store holds from the queue of which this is a copy, and which has had no blocks added or dropped since. */
    void savedAs(SealedParts original) {
        savedFrom = original.savedFrom;
        savedTo = original.savedTo;
    }
}
