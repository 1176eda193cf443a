package io.burstcast.fitting.pool.commits;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of a consumer group at one moment. Times are in seconds, apart from the epoch milliseconds of
 * {@code asOf}, {@code reassigned} and {@code reset}.
 *
 * @param lags of each member that has partitions, and last of the partitions that nobody has, if there are any
 * @param commitInterval the usual time between a consumer's commits; null until some were seen
 * @param resolution the time between two looks at the offsets
 * @param unmanaged whether offsets keep moving although the group has no members
 * @param joined whether it has had a member since it has been watched
 * @param offsetsOnly whether some of its records may not be read, so that their offsets are counted instead
 * @param reassigned when the members last changed their partitions, or 0
 * @param reset when an offset was last set by other means than reading, or 0
 * @param problem why nothing current is known, or null
 */
public record GroupWindow(
        long asOf,
        Membership membership,
        PartitionTraffic traffic,
        List<CommitInterval> intervals,
        List<Lag> lags,
        @Nullable Double commitInterval,
        double resolution,
        boolean unmanaged,
        boolean joined,
        boolean offsetsOnly,
        long reassigned,
        long reset,
        @Nullable String problem) {
    /**
     * How far one consumer is behind: at its last commit, or now if the next is overdue.
     *
     * @param member null for the partitions that nobody has
     * @param seconds the age of the oldest record that waits; NaN if it is not known yet
     * @param uncommitted the records past the committed offsets now, as Kafka's own tools would count them
     * @param stalled how long records have waited with no commit at all, or on one partition while the others are up to date
     * @param estimated whether the backlog reaches back before the records that were read
     */
    public record Lag(
            Membership.@Nullable Member member,
            long records,
            double seconds,
            long uncommitted,
            double stalled,
            boolean estimated) {}

    /** A group of which nothing current is known. */
    public static GroupWindow unknown(long asOf, Membership membership, String problem) {
        return new GroupWindow(
                asOf,
                membership,
                PartitionTraffic.NONE,
                List.of(),
                List.of(),
                null,
                0,
                false,
                false,
                false,
                0,
                0,
                problem);
    }
}
