package io.burstcast.fitting.timeline;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.PartSink;
import io.burstcast.ingest.summary.Unpacker;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A stream's {@link Slot}s by their number, which is a time over their width. A request counts in the slot of its arrival, whenever
 * it is logged. A slot without any is absent. A live stream's takes about 2 KB. Not thread-safe.
 */
public final class Timeline {
    /** Bursts are measured in parts of a slot, which usually last a second. */
    static final int PARTS_OF_A_SLOT = 10;

    private static final long SECOND = 1_000_000_000;

    /** The default window then has slots of 10 s, which hold enough requests to be compared and still date an incident well. */
    private static final int SLOTS_IN_A_WINDOW = 90;

    private static final long USUAL_WIDTH = 10 * SECOND;

    /** A recording of over two days has wider slots, so that they take no more than 2 MB. */
    private static final int MOST_SLOTS = 20_000;

    /** Slots are stored in blocks that take turns in a ring of parts, so that a commit writes only the newest again. */
    private static final int BLOCK = 8;

    private static final int RING = 16;

    private final NavigableMap<Long, Slot> slots = new TreeMap<>();
    private final long width;
    private final long kept;

    /** A bit for each part of the ring that has changed since it was saved. */
    private int unsaved;

    private PastPeaks past = new PastPeaks();
    private long part = Long.MIN_VALUE;
    private long inPart;

    private @Nullable List<Consumer<Timeline>> reads;

    /** The slot that was touched last, which spares nearly every request a search. */
    private @Nullable Slot latest;

    private long latestNumber;

    private Timeline(long width, long kept) {
        this.width = width;
        this.kept = kept;
    }

    /** One that forgets what is older than a window. */
    public static Timeline sliding(long windowNanos) {
        long width = Math.max(SECOND, windowNanos / SLOTS_IN_A_WINDOW);
        return new Timeline(width, Math.min(SLOTS_IN_A_WINDOW, windowNanos / width));
    }

    /** One for a whole recording. A sparse one gets slots that hold enough requests to be compared. */
    public static Timeline whole(long spanNanos, long arrivals) {
        long slots = Math.max(1, Math.min(MOST_SLOTS, arrivals / EpisodeSearch.FEWEST_IN_A_CELL));
        long least = spanNanos < SLOTS_IN_A_WINDOW * USUAL_WIDTH / 2 ? USUAL_WIDTH / 2 : USUAL_WIDTH;
        return new Timeline((spanNanos / slots / least + 1) * least, Long.MAX_VALUE);
    }

    public Timeline copy() {
        Timeline copy = new Timeline(width, kept);
        slots.forEach((number, slot) -> copy.slots.put(number, slot.copy()));
        copy.unsaved = unsaved;
        copy.past = past.copy();
        copy.part = part;
        copy.inPart = inPart;
        return copy;
    }

    public boolean isSliding() {
        return kept != Long.MAX_VALUE;
    }

    /** The level of the peaks that were ordinary before the window. */
    double earlierPeaks() {
        return past.ordinary();
    }

    /** In nanoseconds. */
    public long width() {
        return width;
    }

    public long numberOf(long time) {
        // Nearly every time lies in the slot that was touched last, and a division takes as long as the rest of a
        // request.
        return Long.compareUnsigned(time - latestNumber * width, width) < 0 ? latestNumber : Math.floorDiv(time, width);
    }

    /** The slots, which the caller must not change. */
    public NavigableMap<Long, Slot> slots() {
        return slots;
    }

    /** The sums from one slot up to and including another. */
    public Slot sum(long first, long last) {
        Slot sum = new Slot();
        slots.subMap(first, true, Math.max(first, last), true).values().forEach(sum::add);
        return sum;
    }

    /** The variance over the mean of the counts in the parts of these slots, given each slot's count. It is at least 1. */
    public double dispersionWithinSlots(long first, long last) {
        double excess = 0;
        double arrivals = 0;
        for (Slot slot : slots.subMap(first, true, last, true).values()) {
            excess += (double) slot.pairs - (double) slot.arrivals * (double) (slot.arrivals - 1) / PARTS_OF_A_SLOT;
            arrivals += (double) slot.arrivals;
        }
        return 1 + Math.max(0, excess / Math.max(1, arrivals));
    }

    /** Counts arrivals, which must come in time order. */
    public void arrive(long time, int count) {
        long now = Math.floorDiv(time, width / PARTS_OF_A_SLOT);
        inPart = now == part ? inPart : 0;
        part = now;
        Slot slot = at(time);
        slot.arrivals += count;
        slot.pairs += count * (2 * inPart + count - 1);
        inPart += count;
    }

    /** Takes how requests ended, in any order. */
    public void complete(Completion request) {
        Slot slot = at(request.arrival());
        if (request.fate() != Completion.Fate.SERVED) {
            slot.failed += request.count();
        } else if (request.response() >= 0) {
            slot.addResponse(request.response(), request.count());
        }
        if (request.service() >= 0) {
            slot.addService(request.service(), request.count());
        }
    }

    /**
     * Takes what a review has read from some requests, in place of what earlier ones read of their slots.
     *
     * @param requests in order of arrival. A service time that one of them states stands
     * @param services NaN where unknown
     */
    public void read(List<Completion> requests, double[] services, int servers) {
        if (reads != null) {
            reads.add(original -> original.read(requests, services, servers));
        }
        long number = Long.MIN_VALUE;
        for (int i = 0; i < services.length; i++) {
            Completion request = requests.get(i);
            Slot slot = at(request.arrival());
            slot.servers = servers;
            if (request.service() >= 0 || request.fate() != Completion.Fate.SERVED || Double.isNaN(services[i])) {
                continue;
            }
            if (numberOf(request.arrival()) > number) {
                number = numberOf(request.arrival());
                slot.forgetServices();
            }
            slot.addService(services[i], 1);
        }
    }

    /** A copy for a review on another thread, which remembers what it is given to {@link #read}. */
    public Timeline draft() {
        Timeline draft = copy();
        draft.reads = new ArrayList<>();
        return draft;
    }

    /** Reads what a {@link #draft} has read. */
    public void takeReads(Timeline draft) {
        Objects.requireNonNull(draft.reads).forEach(read -> read.accept(this));
    }

    /** Forgets everything. */
    public void clear() {
        slots.clear();
        past = new PastPeaks();
        latest = null;
        unsaved = (1 << RING) - 1;
    }

    /** A time that has slid out gets a slot that is kept nowhere. */
    private Slot at(long time) {
        long number = numberOf(time);
        unsaved |= 1 << ringPart(number);
        if (latest == null || number != latestNumber) {
            boolean gone = !slots.isEmpty() && slots.lastKey() - number > kept;
            latest = gone ? new Slot() : slots.computeIfAbsent(number, key -> new Slot());
            latestNumber = number;
            slide();
        }
        return latest;
    }

    private void slide() {
        while (!slots.isEmpty() && slots.lastKey() - slots.firstKey() > kept) {
            unsaved |= 1 << ringPart(slots.firstKey());
            Map.Entry<Long, Slot> oldest = slots.pollFirstEntry();
            past.add(Math.floorDiv(oldest.getKey(), Math.max(1, kept)), oldest.getValue());
        }
    }

    private static int ringPart(long number) {
        return Math.floorMod(Math.floorDiv(number, BLOCK), RING);
    }

    /** Writes its place to {@code head}, and the blocks that have changed as the parts from {@code first} on. */
    public void save(Packer head, PartSink parts, long first) {
        past.write(head.signed(part).count(inPart));
        for (int each = 0; each < RING; each++) {
            int ringPart = each;
            if ((unsaved >> ringPart & 1) == 1) {
                List<Map.Entry<Long, Slot>> block = slots.entrySet().stream()
                        .filter(slot -> ringPart(slot.getKey()) == ringPart)
                        .toList();
                parts.put(
                        first + ringPart,
                        block.isEmpty() ? null : write(block, new Packer()).toBytes());
            }
        }
        unsaved = 0;
    }

    /** Takes on what {@link #save} left. */
    public void restore(Unpacker head, Map<Long, byte[]> parts, long first) {
        part = head.signed();
        inPart = head.count();
        past = PastPeaks.read(head);
        for (int ringPart = 0; ringPart < RING; ringPart++) {
            byte[] block = parts.get(first + ringPart);
            if (block != null) {
                readSlots(new Unpacker(block));
            }
        }
    }

    /** Writes all that an episode is found from, for {@link #read(Unpacker)}. */
    public void write(Packer out) {
        past.write(write(slots.entrySet(), out.count(width).count(kept)));
    }

    public static Timeline read(Unpacker in) {
        Timeline timeline = new Timeline(Math.max(SECOND, in.count()), in.count());
        timeline.readSlots(in);
        timeline.past = PastPeaks.read(in);
        return timeline;
    }

    private static Packer write(Collection<Map.Entry<Long, Slot>> some, Packer out) {
        out.count(some.size());
        long before = 0;
        for (Map.Entry<Long, Slot> slot : some) {
            slot.getValue().write(out.signed(slot.getKey() - before));
            before = slot.getKey();
        }
        return out;
    }

    private void readSlots(Unpacker in) {
        long number = 0;
        for (int left = in.size(2 * MOST_SLOTS); left > 0; left--) {
            number += in.signed();
            slots.put(number, Slot.read(in));
        }
    }
}
