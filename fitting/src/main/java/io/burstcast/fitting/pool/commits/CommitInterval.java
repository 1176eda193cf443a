package io.burstcast.fitting.pool.commits;

import java.util.Arrays;

/**
 * What one consumer met between two of its commits. A backlog is the records that were readable and not yet committed.
 *
 * @param end the estimated time of the second commit, in epoch milliseconds
 * @param doubt how far that time may be off either way, in seconds
 * @param arrivals the records that came, in equal bins over {@code seconds}
 * @param after the backlog at the second commit
 * @param leastAfter the same, without the records that may have come after the commit or not have reached the consumer yet
 * @param mostAfter the same, with all that may have come before it
 * @param paused the seconds at the start for which nobody had the partitions
 * @param settled whether the consumer had these partitions throughout, and worked on all of them
 * @param partitions those that had records
 * @param overtaken whether the second commit covers a record that is much younger than one that it leaves
 */
@SuppressWarnings("ArrayRecordComponent") // Intervals are never compared, and their bins are only read.
public record CommitInterval(
        String consumer,
        long end,
        double seconds,
        double doubt,
        int[] arrivals,
        long before,
        long after,
        long leastAfter,
        long mostAfter,
        double paused,
        boolean settled,
        int partitions,
        boolean overtaken) {
    public long arrived() {
        return Arrays.stream(arrivals).asLongStream().sum();
    }

    public long consumed() {
        return before + arrived() - after;
    }
}
