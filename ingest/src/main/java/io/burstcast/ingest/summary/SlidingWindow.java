package io.burstcast.ingest.summary;

import io.burstcast.ingest.ArrivalSink;
import java.util.ArrayDeque;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * Summarises the latest stretch of one stream. An arrival costs amortised constant time and allocates nothing, unless
 * it seals a pane. Stored state is at most 64 KB.
 *
 * <p>The window is cut into 16 to 32 panes, each one second times a power of two long. Its leading edge is the last
 * arrival. Its trailing edge moves by whole panes, so a full window covers its length to within one pane. After
 * a silence longer than the window, the stream starts afresh. Arrivals must come in time order. Not thread-safe.
 */
public final class SlidingWindow implements ArrivalSink {
    /** Sealed panes are stored as the parts from this number up; lower ones are left to the caller. */
    public static final long FIRST_PANE_PART = 16;

    /**
     * The most sealed panes. More would make the trailing edge move in smaller steps, but each stores its own ladder
     * and histograms, and is merged for every summary (FitBenchmark). The stored format depends on it.
     */
    private static final int PANES = 32;

    private final long windowNanos;
    private final long sealedUnits;
    private final int paneLevel;
    private final int widestBinLevel;
    private final ArrayDeque<byte[]> sealed;
    private Pane open;
    private boolean started;
    private long origin;
    private long last;
    private long batch;

    /** The position at which the open pane starts. */
    private long openStart;

    /** The position at which the window starts. */
    private long start;

    /** Panes are numbered as they are sealed. This is the number of the oldest in the window. */
    private long oldest;

    private long waitsFrom;
    private long savedFrom;
    private long savedTo;

    /** An empty window of at least 1 ms. {@code Long.MAX_VALUE} keeps everything. */
    public SlidingWindow(long windowNanos) {
        if (windowNanos < 1_000_000) {
            throw new IllegalArgumentException("the window must be at least 1 ms");
        }
        this.windowNanos = windowNanos;
        long units = TimeGrid.units(windowNanos);
        paneLevel = TimeGrid.levelOf((units - 1) / PANES);
        sealedUnits = units >> paneLevel << paneLevel;
        widestBinLevel = TimeGrid.levelOf((sealedUnits + (1L << paneLevel)) / BinCounts.MOST);
        sealed = new ArrayDeque<>();
        open = new Pane(0);
    }

    /** An independent copy. It shares the sealed panes, which never change. */
    public SlidingWindow copy() {
        SlidingWindow copy = new SlidingWindow(windowNanos);
        copy.sealed.addAll(sealed);
        copy.open = new Pane(open);
        copy.started = started;
        copy.origin = origin;
        copy.last = last;
        copy.batch = batch;
        copy.openStart = openStart;
        copy.start = start;
        copy.oldest = oldest;
        copy.waitsFrom = waitsFrom;
        copy.savedFrom = savedFrom;
        copy.savedTo = savedTo;
        return copy;
    }

    @Override
    public void accept(long time, double service, int count) {
        if (started && time < last) {
            throw new IllegalArgumentException("arrivals must be in time order");
        }
        long gap = time - last;
        boolean first = !started || gap > windowNanos || time - origin < 0;
        if (first) {
            restart(time);
        } else if (gap > 0) {
            closeBatch(open);
            batch = 0;
        }
        long position = TimeGrid.units(time - origin);
        if ((position - openStart) >> paneLevel != 0) {
            slideTo(position);
        }
        Pane pane = open;
        if ((position - start) >> pane.bins.level() >= BinCounts.MOST) {
            pane.bins.widenTo(TimeGrid.levelOf((position - start) / BinCounts.MOST));
        }
        pane.bins.add(position - openStart, count);
        pane.ladder.add(position, count);
        if (!first) {
            pane.gaps.add(gap * 1e-9);
        }
        if (count > 1) {
            pane.gaps.addZeros(count - 1);
        }
        if (service >= 0) {
            pane.service.add(service, count);
        }
        pane.arrivals += count;
        pane.instants += batch == 0 ? 1 : 0;
        batch += count;
        last = time;
    }

    /** Closes a stretch without input that follows the last arrival, by taking all arrivals so far to be that much later. */
    public void skip(long nanos) {
        origin += nanos;
        last += nanos;
    }

    /** Records that {@code times} of the latest arrivals waited this long, for {@link Summary#waits}. */
    public void recordWait(double seconds, long times) {
        open.waits.add(seconds, times);
    }

    /** Records that so many of the latest arrivals were never served, for {@link Histogram#lostShare}. */
    public void recordLost(long times) {
        open.waits.addLost(times);
    }

    /** Forgets the waits recorded so far, and keeps the arrivals. */
    public void forgetWaits() {
        waitsFrom = oldest + sealed.size();
        open.waits.clear();
    }

    /** The window that ends at the last arrival. */
    public Summary summary() {
        return since(Long.MIN_VALUE);
    }

    /** The end of the window, from the start of the pane that holds this time. Its bins are as wide as the whole's. */
    public Summary since(long time) {
        long from = paneAt(time);
        Pane current = new Pane(open);
        closeBatch(current);
        double[] lastCells = new double[open.bins.level()];
        for (int level = 0; level < lastCells.length; level++) {
            lastCells[level] = current.ladder.closeBelow(level + 1);
        }
        Pane all = sealedBetween(from, openStart);
        Packer packed = new Packer();
        current.write(packed, lastCells.length);
        all.addFrom(new Unpacker(packed.toBytes()), openStart - from, true);
        return new Summary(all, lastCells, origin + TimeGrid.nanos(from), last, TimeGrid.units(last - origin) - from);
    }

    /** The rest of the window: the panes that end by this time, or null if they hold no arrivals. */
    public @Nullable Summary before(long time) {
        long to = paneAt(time);
        Pane all = sealedBetween(start, to);
        if (all.arrivals == 0) {
            return null;
        }
        all.bins.add(to - start, 0);
        double[] lastCells = new double[open.bins.level()];
        return new Summary(all, lastCells, origin + TimeGrid.nanos(start), origin + TimeGrid.nanos(to), to - start);
    }

    /** The position at which the window's pane that is nearest to a time starts. */
    private long paneAt(long time) {
        long position = time <= origin ? 0 : TimeGrid.units(Math.min(time, last) - origin);
        return Math.max(start, position >> paneLevel << paneLevel);
    }

    private Pane sealedBetween(long from, long to) {
        Pane all = new Pane(open.bins.level());
        long number = oldest;
        for (byte[] pane : sealed) {
            Unpacker in = new Unpacker(pane);
            long position = in.count();
            if (position >= from && position < to) {
                all.addFrom(in, position - from, number >= waitsFrom);
            }
            number++;
        }
        return all;
    }

    private void closeBatch(Pane pane) {
        if (batch > 1) {
            pane.batches.add((double) batch, 1);
        }
    }

    private void restart(long time) {
        oldest += sealed.size();
        sealed.clear();
        open = new Pane(0);
        started = true;
        origin = time;
        batch = 0;
        openStart = 0;
        start = 0;
    }

    private void slideTo(long position) {
        Packer out = new Packer().count(openStart);
        open.seal(out, widestBinLevel);
        sealed.addLast(out.toBytes());
        openStart = position >> paneLevel << paneLevel;
        start = Math.max(0, openStart - sealedUnits);
        while (!sealed.isEmpty() && new Unpacker(sealed.getFirst()).count() < start) {
            sealed.removeFirst();
            oldest++;
        }
    }

    /** Writes the changing state to {@code head}, and to {@code parts} the panes sealed or dropped since last time. */
    public void save(Packer head, PartSink parts) {
        head.flag(started).signed(origin).signed(last).count(batch);
        head.count(openStart).count(start).count(oldest).count(sealed.size()).count(waitsFrom);
        head.count(open.bins.level());
        open.write(head, widestBinLevel);
        open.ladder.writeEdge(head);
        open.gaps.writeRecent(head);
        for (long number = savedFrom; number < Math.min(oldest, savedTo); number++) {
            parts.put(FIRST_PANE_PART + number, null);
        }
        long number = oldest;
        for (byte[] pane : sealed) {
            if (number >= savedTo) {
                parts.put(FIRST_PANE_PART + number, pane);
            }
            number++;
        }
        savedFrom = oldest;
        savedTo = number;
    }

    /**
     * Continues exactly where {@link #save} left a window of the same length.
     *
     * @throws IllegalStateException if a part is missing or damaged
     */
    public static SlidingWindow restore(long windowNanos, Unpacker head, SortedMap<Long, byte[]> parts) {
        SlidingWindow window = new SlidingWindow(windowNanos);
        window.started = head.flag();
        window.origin = head.signed();
        window.last = head.signed();
        window.batch = head.count();
        window.openStart = head.count();
        window.start = head.count();
        window.oldest = head.count();
        window.savedFrom = window.oldest;
        window.savedTo = window.oldest + head.size(PANES);
        window.waitsFrom = head.count();
        window.open = new Pane(head.size(TimeGrid.LEVELS - 1));
        window.open.addFrom(head, 0, true);
        window.open.ladder.readEdge(head);
        window.open.gaps.readRecent(head);
        for (long number = window.savedFrom; number < window.savedTo; number++) {
            byte[] pane = parts.get(FIRST_PANE_PART + number);
            if (pane == null) {
                throw new IllegalStateException("stored state is damaged: pane " + number + " is missing");
            }
            window.sealed.addLast(pane);
        }
        return window;
    }
}
