package io.burstcast.pipeline.summarise.route;

import io.burstcast.pipeline.summarise.route.ReadPositions.End;
import io.burstcast.pipeline.summarise.route.ReadPositions.Position;
import org.jspecify.annotations.Nullable;

/**
 * How far one input partition has been read, on the clock of its records' Kafka timestamps: every record still to come
 * from it is stamped {@link #millis} or later. That clock is the one thing that partitions have in common, so it decides
 * how their records interleave, whichever is read first.
 *
 * <p>Records move the progress to their own timestamp. Once all that the partition held at some moment has been read, it
 * moves to that moment, less a little for records that producers had stamped but not yet sent. An open transaction hides
 * records that the partition holds, so it stops the progress, but only for so long.
 *
 * <p>A backfill breaks the promise: a quiet partition gets records from long ago. The progress then goes back to them, so that they too
 * are merged in order, and stays with them while they gain on the wall clock. Every other stream waits meanwhile, so once
 * the reading keeps up with the backfill, this lasts two minutes at most.
 */
final class PartitionProgress {
    /** How far behind the wall clock a quiet partition stays. */
    static final long QUIET_MILLIS = 1_000;
    /** The most that a busy partition, stamped by a slow clock, stays behind. */
    static final long BUSY_MILLIS = 10_000;
    /** How far behind a partition stays while a broker is away: Kafka's Java producer holds records for this long. */
    static final long OUTAGE_MILLIS = 120_000;

    /** A backfill's partitions get their first records within this time of each other, and none is merged before. */
    static final long SETTLE_MILLIS = 3_000;

    /** Records whose timestamps gain on the wall clock by less than this factor come from a slow clock, and are no backfill. */
    private static final int BACKFILL_SPEED = 2;

    private final long transactionMillis;
    private long millis;
    private long lastOffset = -1;
    private long lastReadAt;
    private @Nullable End mark;
    private boolean markedSteady;
    private long lag;
    private long blockedAt = -1;
    private long blockedSince;
    private long heldBack;

    /** When a backfill began, and with which timestamp. The former is 0 if none is under way. */
    private long rewoundAt;

    private long rewoundTo;
    private boolean settling;

    /** An open transaction is waited for this long. */
    PartitionProgress(long transactionMillis) {
        this.transactionMillis = transactionMillis;
    }

    long millis() {
        return settling ? rewoundTo : millis;
    }

    /** Whether this record would begin a backfill. */
    boolean rewindsAt(long timestamp, long now) {
        return now - lastReadAt >= BUSY_MILLIS && timestamp > 0 && timestamp < millis - BUSY_MILLIS;
    }

    /** Records in the partition that could have been read at the last {@link #observe}, and had not been. */
    long lag() {
        return lag;
    }

    /** The milliseconds for which one open transaction had stopped the reading at the last {@link #observe}, or 0. */
    long heldBack() {
        return heldBack;
    }

    /** Whether that transaction is no longer waited for. */
    boolean isOverdue() {
        return heldBack > transactionMillis;
    }

    /** Notes a record, and gives its place on the common clock, which is never ahead of now. */
    long read(long offset, long timestamp, long now) {
        if (rewindsAt(timestamp, now)) {
            rewoundAt = now;
            rewoundTo = timestamp;
            settling = true;
            millis = timestamp;
        }
        lastOffset = offset;
        lastReadAt = now;
        millis = Math.max(millis, Math.min(timestamp, now));
        return millis;
    }

    /** Tells whether the position was known. */
    boolean observe(Position position, long now, boolean steady) {
        settling &= now - rewoundAt < SETTLE_MILLIS;
        boolean gaining = now - lastReadAt < SETTLE_MILLIS
                && now - rewoundAt < OUTAGE_MILLIS
                && millis - rewoundTo >= BACKFILL_SPEED * (now - rewoundAt);
        rewoundAt = settling || gaining || lag > 0 ? rewoundAt : 0;
        End end = position.end();
        if (end == null || position.next() < 0) {
            return false;
        }
        long done = done(position);
        lag = Math.max(0, end.stable() - (lastOffset < 0 ? position.next() : done));
        // A busy partition is seldom at its end when we look, so an earlier end is kept as a mark until it is passed.
        if (mark == null || done >= end.high() || end.high() < mark.high()) {
            mark = end;
            markedSteady = steady;
        }
        if (done >= mark.high()) {
            long behind = now - lastReadAt >= QUIET_MILLIS ? QUIET_MILLIS : BUSY_MILLIS;
            long reached = mark.askedAt() - (steady && markedSteady ? behind : OUTAGE_MILLIS);
            millis = rewoundAt == 0 ? Math.max(millis, reached) : millis;
            mark = end;
            markedSteady = steady;
        }
        boolean blocked = done >= end.stable() && done < end.high();
        if (blocked) {
            millis = Math.max(millis, end.askedAt() - transactionMillis);
            blockedSince = blockedAt == done ? blockedSince : end.askedAt();
            blockedAt = done;
        }
        heldBack = blocked ? end.askedAt() - blockedSince : 0;
        return true;
    }

    /** The offset below which all has been processed. Streams may still hold records that the consumer has fetched. */
    private long done(Position position) {
        if (position.lastFetched() < 0 || position.lastFetched() == lastOffset) {
            return position.next();
        }
        // Offsets fall back when a topic is created anew.
        return lastOffset < position.lastFetched() ? lastOffset + 1 : 0;
    }
}
