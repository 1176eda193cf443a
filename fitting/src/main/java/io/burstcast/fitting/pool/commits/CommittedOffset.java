package io.burstcast.fitting.pool.commits;

/**
 * A group's offset on one partition.
 *
 * @param since when it was first seen to have this value, in epoch milliseconds
 */
record CommittedOffset(long offset, long since) {
    static final long NONE = -1;

    boolean isKnown() {
        return offset != NONE;
    }

    /** A group that has never committed here is sure to owe only the records that came while it was watched. */
    long orFirstSince(PartitionLog log) {
        return isKnown() ? offset : log.offsetAfter(since);
    }
}
