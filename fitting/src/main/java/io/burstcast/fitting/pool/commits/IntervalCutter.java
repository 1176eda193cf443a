package io.burstcast.fitting.pool.commits;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Cuts a group's partitions into {@link CommitInterval}s, so that each record falls in one, whoever has its partition. */
final class IntervalCutter {
    /** A consumer's fetch and a producer's lingering are usually over within this time. */
    private static final long TRANSIT_MILLIS = 100;

    /** The bins are a quarter of the finest wait that commits can show, but few enough to keep for a whole window. */
    private static final double BIN_MILLIS = 25;

    private static final int MOST_BINS = 96;

    /** A consumer that leaves one partition's record for this long, while it takes new ones from others, is passing it over. */
    private static final long PASSED_OVER_MILLIS = 10_000;

    private final Map<PartitionId, Mark> marks = new HashMap<>();
    private final Function<PartitionId, PartitionLog> logs;

    /** Where the last interval of a partition ended. */
    private record Mark(double time, long arrived, long offset, long line) {}

    /**
     * One commit of one consumer, which happened between two looks at the offsets.
     *
     * @param line tells apart each spell for which a consumer has the same partitions without a rebalance
     * @param since when that spell began, if nobody had the partitions before it; else 0
     * @param offsets of each of its partitions
     */
    record Commit(String consumer, long line, long since, long after, long before, Map<PartitionId, Long> offsets) {}

    IntervalCutter(Function<PartitionId, PartitionLog> logs) {
        this.logs = logs;
    }

    /** Whether the logs reach far enough to judge the commit. */
    boolean covers(Commit commit) {
        return commit.offsets.keySet().stream()
                .allMatch(each -> logs.apply(each).readUntil() >= commit.before);
    }

    /** The partition's next interval starts afresh, since its offset was set by other means than reading. */
    void forget(PartitionId partition) {
        marks.remove(partition);
    }

    /** The earliest that the commit can have happened, which is not before the last record that it covers. */
    double earliest(Commit commit) {
        double earliest = (double) commit.after;
        for (Map.Entry<PartitionId, Long> each : commit.offsets.entrySet()) {
            PartitionLog log = logs.apply(each.getKey());
            double last = log.timeOfRank(log.countBelow(each.getValue()) - 1);
            earliest = last > earliest ? Math.min(last, (double) commit.before) : earliest;
        }
        return earliest;
    }

    /** The interval that the commit ends. There is none for a partition's first commit. */
    @Nullable
    CommitInterval cut(Commit commit) {
        double earliest = earliest(commit);
        double time = (earliest + commit.before) / 2;
        Map<PartitionId, Mark> from = new HashMap<>();
        long before = 0;
        long after = 0;
        long least = 0;
        long most = 0;
        double start = time;
        int active = 0;
        double newestDone = Double.NEGATIVE_INFINITY;
        double oldestLeft = time;
        for (Map.Entry<PartitionId, Long> each : commit.offsets.entrySet()) {
            PartitionLog log = logs.apply(each.getKey());
            long done = log.countBelow(each.getValue());
            long arrived = log.countUntil(time);
            after += Math.max(0, arrived - done);
            least += Math.max(0, log.countUntil(earliest - TRANSIT_MILLIS) - done);
            most += Math.max(0, log.countUntil((double) commit.before) - done);
            // A comparison with a time that is not known is false.
            double last = log.timeOfRank(done - 1);
            double next = log.timeOfRank(done);
            newestDone = last > newestDone ? last : newestDone;
            oldestLeft = next < oldestLeft ? next : oldestLeft;
            Mark mark = marks.put(each.getKey(), new Mark(time, arrived, each.getValue(), commit.line));
            if (mark != null) {
                from.put(each.getKey(), mark);
                long waiting = Math.max(0, mark.arrived - log.countBelow(mark.offset));
                before += waiting;
                active += waiting > 0 || arrived > mark.arrived ? 1 : 0;
                // Bins are not spent on the silence before the first record.
                double busy = waiting > 0 ? mark.time : log.timeOfRank(mark.arrived) - 1;
                start = busy < start ? Math.max(busy, mark.time) : start;
            }
        }
        if (from.size() < commit.offsets.size() || start >= time) {
            return null;
        }
        int[] bins = new int[(int) Math.min(MOST_BINS, Math.ceil((time - start) / BIN_MILLIS))];
        for (Map.Entry<PartitionId, Mark> each : from.entrySet()) {
            logs.apply(each.getKey()).addTo(bins, start, (time - start) / bins.length, each.getValue().arrived);
        }
        boolean same = from.values().stream().allMatch(mark -> mark.line == commit.line);
        return new CommitInterval(
                commit.consumer,
                Math.round(time),
                (time - start) / 1e3,
                (commit.before - earliest) / 2e3,
                bins,
                before,
                after,
                least,
                most,
                same ? 0 : Math.max(0, Math.min((double) commit.since, time) - start) / 1e3,
                same && !passesOver(commit, from, time),
                active,
                newestDone - oldestLeft > Math.max(TRANSIT_MILLIS, (time - oldestLeft) / 2));
    }

    /** Whether one partition stands still with an old record, although the consumer has time for another. */
    private boolean passesOver(Commit commit, Map<PartitionId, Mark> from, double time) {
        boolean standing = false;
        boolean pressed = false;
        for (Map.Entry<PartitionId, Mark> each : from.entrySet()) {
            long offset = commit.offsets.getOrDefault(each.getKey(), 0L);
            boolean old = time - logs.apply(each.getKey()).timeFrom(offset) > PASSED_OVER_MILLIS;
            standing |= old && offset == each.getValue().offset;
            pressed |= old && offset != each.getValue().offset;
        }
        return standing && !pressed;
    }
}
