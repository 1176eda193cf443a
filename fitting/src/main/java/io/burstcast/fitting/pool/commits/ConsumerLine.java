package io.burstcast.fitting.pool.commits;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One spell for which a consumer, or nobody, has the same partitions. Times are epoch milliseconds. */
final class ConsumerLine {
    /** Timers run late, so a commit is overdue only after two of its intervals and this. */
    private static final long LEEWAY_MILLIS = 1_000;

    final Membership.@Nullable Member member;
    final List<PartitionId> partitions;
    final long spell;

    /** When the spell began, if nobody had the partitions before it; else 0. */
    final long since;

    /** When an offset was last seen to have moved, or 0. */
    long movedAt;

    /** The estimated time of that commit, or 0 if there is no good estimate. */
    long committedAt;

    /** When its last interval ended. */
    long cutAt;

    ConsumerLine(Membership.@Nullable Member member, List<PartitionId> partitions, long spell, long since) {
        this.member = member;
        this.partitions = partitions;
        this.spell = spell;
        this.since = since;
    }

    /**
     * Between two commits, the records past the committed offset pile up although they are being processed. The lag is
     * therefore the one at the last commit, for as long as the next is not overdue.
     *
     * @param gap the usual time between commits, if it is known
     * @param unmanaged whether something reads the partitions that no member has
     */
    GroupWindow.Lag lag(
            Function<PartitionId, PartitionLog> logs,
            Function<PartitionId, CommittedOffset> offsets,
            long now,
            @Nullable Long gap,
            boolean unmanaged) {
        long patience = 2 * (gap == null ? 0 : gap) + LEEWAY_MILLIS;
        long commit = Math.min(now, committedAt);
        long uncommitted = 0;
        long atCommit = 0;
        double oldest = Double.POSITIVE_INFINITY;
        long lastMove = since;
        double longestStill = 0;
        boolean pressed = false;
        boolean estimated = false;
        for (PartitionId partition : partitions) {
            PartitionLog log = logs.apply(partition);
            CommittedOffset committed = offsets.apply(partition);
            long offset = committed.orFirstSince(log);
            long done = log.countBelow(offset);
            long waiting = Math.max(0, log.countUntil((double) now) - done);
            uncommitted += waiting;
            atCommit += Math.max(0, log.countUntil((double) commit) - done);
            lastMove = Math.max(lastMove, committed.since());
            if (waiting > 0) {
                double first = log.timeFrom(offset);
                double age = Double.isNaN(first) ? Double.POSITIVE_INFINITY : now - first;
                double still = Math.min(age, (double) now - Math.max(since, committed.since()));
                oldest = Math.min(oldest, first);
                longestStill = Math.max(longestStill, still);
                pressed |= age > 2.0 * patience && still < age / 2;
                estimated |= done < 0 || log.countsOffsets();
            }
        }
        // Where nobody was ever seen to read, the oldest record's age tells for how long that may have been so.
        double unheard = member == null && movedAt == 0 && oldest < now ? now - oldest : 0;
        double silent = Math.max(0, Math.min(longestStill, (double) now - lastMove));
        boolean current = commit == 0 || (member == null && !unmanaged) || silent > patience;
        return new GroupWindow.Lag(
                member,
                current ? uncommitted : atCommit,
                Math.max(0, (current ? now : commit) - oldest) / 1e3,
                uncommitted,
                Math.max(unheard, pressed ? silent : longestStill) / 1e3,
                estimated);
    }
}
