package io.burstcast.fitting.pool.commits;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * When each record of one partition became readable, and at which offset. It turns offsets into counts, which differ
 * wherever there are transaction markers, aborted records or compaction. Times are epoch milliseconds. Thread-safe.
 *
 * <p>Records are kept in runs, at first one for each millisecond. Past a limit on their number, neighbours are merged:
 * hardly at all near the present, evenly over the window, and ever more widely before it. Within a run, the records
 * count as evenly spread. Counts start from the first record that was read, and are negative before it.
 */
public final class PartitionLog {
    /** A run at the far end of the window, or before it, spans this many times more of its age than one inside. */
    private static final double AGE_RATIO = 16;

    private final List<Run> runs = new ArrayList<>();
    private final UnreadPast past = new UnreadPast();
    private final long windowMillis;
    private int limit;
    private long firstOffset = -1;
    private long readUntil = Long.MIN_VALUE;
    private double resolution;
    private boolean countsOffsets;

    private static final class Run {
        final long firstTime;
        final long firstOffset;
        final long before;
        long lastTime;
        long lastOffset;
        long count;

        Run(long time, long offset, long before) {
            firstTime = time;
            firstOffset = offset;
            this.before = before;
        }

        void extend(long time, long offset, long records) {
            lastTime = time;
            lastOffset = offset;
            count += records;
        }

        /** How many of its records came at or before a time that is not before its first. */
        long until(double time) {
            return time >= lastTime ? count : 1 + (long) ((count - 1) * (time - firstTime) / (lastTime - firstTime));
        }

        /** How many of its records lie below an offset that is not past its last. */
        long below(long offset) {
            return offset <= firstOffset
                    ? 0
                    : (long) Math.ceil((count - 1.0) * (offset - firstOffset) / (lastOffset - firstOffset) - 1e-6);
        }
    }

    /** Keeps at most {@code limit} runs, most of them for the last {@code windowMillis}. */
    public PartitionLog(long windowMillis, int limit) {
        this.windowMillis = windowMillis;
        this.limit = limit;
    }

    public synchronized void limitTo(int most) {
        limit = most;
    }

    /** Notes the next record. An offset that falls back means that the topic was created anew. */
    public synchronized void add(long offset, long time) {
        Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
        if (offset < (last == null ? firstOffset : last.lastOffset + 1)) {
            runs.clear();
            past.clear();
            firstOffset = offset;
            last = null;
        }
        firstOffset = firstOffset < 0 ? offset : firstOffset;
        long at = last == null ? time : Math.max(time, last.lastTime);
        if (last == null || at > last.firstTime) {
            last = new Run(at, offset, last == null ? 0 : last.before + last.count);
            runs.add(last);
        }
        last.extend(at, offset, 1);
        if (runs.size() > limit) {
            coarsen(at);
        }
    }

    /** For a partition that may not be read: notes where it ended at a time, and takes each offset since the last call for a record. */
    public synchronized void addUntil(long end, long time) {
        long next = runs.isEmpty() ? firstOffset : runs.get(runs.size() - 1).lastOffset + 1;
        if (end < next) {
            runs.clear();
            firstOffset = end;
        } else if (next >= 0 && end > next) {
            add(next, (readUntil + time) / 2);
            Run last = runs.get(runs.size() - 1);
            last.extend(last.lastTime, end - 1, end - next - 1);
        }
        countsOffsets = true;
        readUpTo(end, time);
    }

    /** Whether its counts are offsets, which include transaction markers and aborted records. */
    synchronized boolean countsOffsets() {
        return countsOffsets;
    }

    private void coarsen(long now) {
        // Starting below the last resolution lets it recover once the traffic thins out.
        for (double width = Math.max(1, resolution / 4); runs.size() > limit * 3 / 4; width *= 1.5) {
            double ofAge = AGE_RATIO * width / windowMillis;
            int kept = 0;
            for (int i = 1; i < runs.size(); i++) {
                Run open = runs.get(kept);
                Run next = runs.get(i);
                long age = now - next.lastTime;
                if (next.lastTime - open.firstTime
                        <= (age > windowMillis ? age * ofAge : Math.min(width, age * ofAge))) {
                    open.extend(next.lastTime, next.lastOffset, next.count);
                } else {
                    runs.set(++kept, next);
                }
            }
            runs.subList(kept + 1, runs.size()).clear();
            resolution = width;
        }
    }

    /** Says that every record which was readable at that time has been added, and that the next has this offset or a later one. */
    public synchronized void readUpTo(long offset, long time) {
        firstOffset = firstOffset < 0 ? offset : firstOffset;
        readUntil = Math.max(readUntil, time);
    }

    /** The time up to which it is complete. */
    public synchronized long readUntil() {
        return readUntil;
    }

    /** The longest that a run within the window lasts, in milliseconds. */
    synchronized double resolution() {
        return resolution;
    }

    /** Whether a record at this offset would lie before those that were read, where counts and times are estimates. */
    public synchronized boolean isUnread(long offset) {
        return offset < firstOffset;
    }

    /** See {@link UnreadPast#note}. */
    public synchronized void notePast(long asked, long found, long time, double density) {
        past.note(asked, found, time, density);
    }

    synchronized long countUntil(double time) {
        int index = search(run -> run.firstTime > time) - 1;
        return index < 0 ? 0 : runs.get(index).before + runs.get(index).until(time);
    }

    synchronized long countBelow(long offset) {
        if (offset < firstOffset) {
            return -past.count(offset, firstOffset);
        }
        int index = search(run -> run.lastOffset >= offset);
        return index == runs.size()
                ? countUntil(Double.POSITIVE_INFINITY)
                : runs.get(index).before + runs.get(index).below(offset);
    }

    /** The time of the record that has this many before it, or NaN if there is none yet. */
    synchronized double timeOfRank(long rank) {
        int index = search(run -> run.before + run.count > rank);
        if (index == runs.size() || rank < 0) {
            return Double.NaN;
        }
        Run run = runs.get(index);
        return run.firstTime + (run.lastTime - run.firstTime) * (rank - run.before) / Math.max(1.0, run.count - 1.0);
    }

    /** The time of the first record at or after an offset, or NaN if there is none or its time is not known. */
    synchronized double timeFrom(long offset) {
        long rank = countBelow(offset);
        return rank >= 0 ? timeOfRank(rank) : past.time(offset);
    }

    /** Adds the records that have at least {@code fromRank} before them to the bins in which they came. */
    synchronized void addTo(int[] bins, double start, double width, long fromRank) {
        long counted = fromRank;
        int index = search(run -> run.before + run.count > fromRank);
        for (int bin = 0; bin < bins.length && index < runs.size(); bin++) {
            double end = start + (bin + 1) * width;
            while (index + 1 < runs.size() && runs.get(index + 1).firstTime <= end) {
                index++;
            }
            Run run = runs.get(index);
            long until = Math.max(counted, run.firstTime > end ? run.before : run.before + run.until(end));
            bins[bin] = (int) Math.min(Integer.MAX_VALUE, bins[bin] + until - counted);
            counted = until;
        }
    }

    /** The first run of which a condition holds, given that it holds of all that follow. */
    private int search(Predicate<Run> reached) {
        int low = 0;
        int high = runs.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (reached.test(runs.get(middle))) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    /** The offset from which the records came after a time, to within a run. */
    synchronized long offsetAfter(long time) {
        int index = search(run -> run.firstTime > time) - 1;
        return index < 0 ? Math.max(0, firstOffset) : runs.get(index).lastOffset + 1;
    }
}
