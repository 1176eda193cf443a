package io.burstcast.pipeline.summarise.state;

import io.burstcast.fitting.pool.review.CompletionCodec;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.summarise.merge.RecordSink;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The records that a stream has taken since its state was last saved in full. The open part of that state is about 1.5 KB, and
 * a stream of ten arrivals a second gets 100 bytes of records between two commits. So a commit stores just those, as one entry,
 * until the entries outweigh a few full saves. A restore then plays them again, which gives the same state, because it depends
 * on the sequence of records alone.
 *
 * <p>Entries are numbered from 0 after each full save, and carry that save's generation. Those of earlier generations are left
 * to be overwritten, since deleting one would cost another record.
 */
final class Journal {
    /** Entries are the parts from here down. The pieces of a full save stay far above. */
    private static final long FIRST_PART = -(1L << 19);

    /** A longer journal makes full saves rarer, but takes more memory and is slower to restore. At 6 they add a sixth. */
    private static final int FULL_SAVES_WORTH = 6;

    private static final int MOST_BYTES = 32 << 10;

    /** What an entry's key and its framing in Kafka take, roughly. */
    private static final int ENTRY_BYTES = 32;

    /** The least that a record usually takes, by which a busy stream knows early that it has no room. */
    private static final int RECORD_BYTES = 4;

    private static final int ARRIVAL = 0;
    private static final int REQUEST = 1;
    private static final int ORIGIN = 2;
    private static final int END = 3;

    /** Stands in for the origin of a record that was judged at once, and so will never be asked for it. */
    private static final TopicPartition NOWHERE = new TopicPartition("", 0);

    private long generation;
    private int entries;
    private int room;
    private int records;
    private long last;

    /** Null while the next save has to be a full one. */
    private @Nullable Packer pending;

    /** Makes the next save a full one, for a change of state that playing the records again would not repeat. */
    void abandon() {
        pending = null;
    }

    /** Notes where the next record came from. */
    void origin(TopicPartition source, long offset) {
        if (pending != null) {
            ArrivalCodec.writePartition(pending.count(ORIGIN << ArrivalCodec.TAG_SHIFT), source)
                    .signed(offset);
        }
    }

    void add(long time, double service, int count) {
        if (pending != null) {
            ArrivalCodec.writeArrival(pending, ARRIVAL, time - last, service, count);
            added(time);
        }
    }

    void add(Completion request) {
        if (pending != null) {
            CompletionCodec.write(pending.count(REQUEST << ArrivalCodec.TAG_SHIFT), request, last);
            added(request.arrival());
        }
    }

    private void added(long time) {
        last = time;
        if (++records * RECORD_BYTES > room) {
            abandon();
        }
    }

    /**
     * Stores the records since the last save as an entry, followed by what the trailer writes.
     *
     * @return false, having stored nothing, if a full save is due
     */
    boolean append(PartSink parts, Consumer<Packer> trailer) {
        if (pending == null) {
            return false;
        }
        trailer.accept(pending.count(END << ArrivalCodec.TAG_SHIFT));
        byte[] entry = pending.toBytes();
        room -= ENTRY_BYTES + entry.length;
        if (room < 0) {
            return false;
        }
        parts.put(FIRST_PART - entries++, entry);
        open();
        return true;
    }

    /** Begins a full save, which must store the generation that this returns. */
    long nextGeneration() {
        return ++generation;
    }

    /** Ends a full save that took so many bytes. */
    void restart(int savedBytes) {
        room = Math.min(MOST_BYTES, FULL_SAVES_WORTH * savedBytes);
        entries = 0;
        last = 0;
        open();
    }

    private void open() {
        pending = new Packer().count(generation);
        records = 0;
    }

    /** Plays the entries that followed the full save of this generation. The next save is a full one. */
    void replay(long saved, SortedMap<Long, byte[]> parts, RecordSink sink, Consumer<Unpacker> trailer) {
        generation = saved;
        for (long part = FIRST_PART; parts.containsKey(part); part--) {
            Unpacker in = new Unpacker(parts.get(part));
            if (in.count() != generation) {
                return;
            }
            play(in, sink);
            trailer.accept(in);
        }
    }

    private void play(Unpacker in, RecordSink sink) {
        ArrivalCodec arrival = new ArrivalCodec();
        TopicPartition source = NOWHERE;
        long offset = 0;
        for (long head = in.count(); head >> ArrivalCodec.TAG_SHIFT != END; head = in.count()) {
            if (head >> ArrivalCodec.TAG_SHIFT == REQUEST) {
                Completion request = CompletionCodec.read(in, last);
                last = request.arrival();
                sink.offer(request, source, offset);
            } else if (head >> ArrivalCodec.TAG_SHIFT == ORIGIN) {
                source = ArrivalCodec.readPartition(in);
                offset = in.signed();
            } else {
                arrival.readArrival(head, in);
                last += arrival.timeDelta;
                sink.offer(last, arrival.service, arrival.count, source, offset);
            }
        }
    }
}
