package io.burstcast.fitting.pool.commits;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * Follows one consumer group through repeated looks at its members and its committed offsets. Kafka does not say when an
 * offset was committed, so a commit is placed between the look that shows it and the one before. Times are epoch
 * milliseconds. Thread-safe.
 */
public final class CommitLedger {
    /** Over a shorter interval, the doubt about the commits' times would outweigh what happened between them. */
    private static final long SHORTEST_INTERVAL_MILLIS = 1_500;

    /** About this many intervals are kept for a window, or 30 for each consumer if that is more. */
    private static final int INTERVALS = 600;

    private static final int INTERVALS_PER_CONSUMER = 30;

    /** A reset moves the offsets of a group that its members have left once. Something that moves them this often is reading. */
    private static final int MOVES_OF_A_READER = 3;

    private final Function<PartitionId, PartitionLog> logs;
    private final long windowMillis;
    private final IntervalCutter cutter;
    private final Deque<IntervalCutter.Commit> pending = new ArrayDeque<>();
    private final Deque<CommitInterval> intervals = new ArrayDeque<>();
    private final CommitGaps memberGaps = new CommitGaps();
    private final CommitGaps unownedGaps = new CommitGaps();
    private final Map<PartitionId, CommittedOffset> offsets = new HashMap<>();
    private final Set<PartitionId> movedUnowned = new HashSet<>();
    private List<ConsumerLine> lines = List.of();
    private Membership membership = Membership.ABSENT;
    private long spells;
    private long startedAt;
    private long lookedAt;
    private long linesFrom;
    private long period;
    private long reassigned;
    private long reset;
    private int unownedMoves;
    private boolean joined;

    /** The logs must be the same object for a partition each time. */
    public CommitLedger(Function<PartitionId, PartitionLog> logs, long windowMillis) {
        this.logs = logs;
        this.windowMillis = windowMillis;
        cutter = new IntervalCutter(logs);
    }

    /** Takes a look at the members, which was asked for at that time. */
    public synchronized void describe(Membership now, long at) {
        boolean empty = now.phase() == Membership.Phase.EMPTY;
        if (empty && !movedUnowned.isEmpty() && lines.stream().allMatch(line -> line.movedAt < at)) {
            // Nobody was in the group before the move or after it, so it was no member's commit.
            movedUnowned.forEach(cutter::forget);
            movedUnowned.clear();
            unownedMoves++;
            reset = isUnmanaged() ? 0 : at;
        } else if (!empty) {
            movedUnowned.clear();
            unownedMoves = 0;
            joined |= !now.members().isEmpty();
        }
        if (!now.equals(membership)) {
            reassign(now, at);
        }
    }

    private boolean isUnmanaged() {
        return unownedMoves >= (joined ? MOVES_OF_A_READER : 1);
    }

    /** The length of the window, in milliseconds. */
    public long windowMillis() {
        return windowMillis;
    }

    private void reassign(Membership now, long at) {
        Set<PartitionId> owned = new HashSet<>();
        membership.members().forEach(member -> owned.addAll(member.partitions()));
        Set<PartitionId> rest = new TreeSet<>(now.partitions());
        List<ConsumerLine> next = new ArrayList<>();
        for (Membership.Member member : now.members()) {
            member.partitions().forEach(rest::remove);
            if (!member.partitions().isEmpty()) {
                long since = lookedAt > 0 && Collections.disjoint(owned, member.partitions()) ? at : 0;
                next.add(new ConsumerLine(member, member.partitions(), ++spells, since));
            }
        }
        if (!rest.isEmpty()) {
            next.add(new ConsumerLine(null, List.copyOf(rest), ++spells, 0));
        }
        reassigned = intervals.isEmpty() || now.members().equals(membership.members()) ? reassigned : at;
        offsets.keySet().stream()
                .filter(each -> !now.partitions().contains(each))
                .forEach(cutter::forget);
        offsets.keySet().retainAll(new HashSet<>(now.partitions()));
        lines = next;
        linesFrom = at;
        membership = now;
    }

    /**
     * Takes a look at the committed offsets, in which a partition that has none is left out.
     *
     * @param usualPeriod the time from look to look, when the cluster answers promptly
     */
    public synchronized void look(Map<PartitionId, Long> committed, long at, long usualPeriod) {
        period = usualPeriod;
        startedAt = startedAt == 0 ? at : startedAt;
        boolean prompt = at - lookedAt <= 2 * period + 500;
        for (ConsumerLine line : lines) {
            if (update(line, committed, at)) {
                moved(line, at, prompt);
            }
        }
        lookedAt = at;
        while (!pending.isEmpty()
                && (cutter.covers(pending.peek()) || at - pending.element().before() > windowMillis)) {
            IntervalCutter.Commit commit = pending.remove();
            CommitInterval interval = cutter.covers(commit) ? cutter.cut(commit) : null;
            if (interval != null) {
                intervals.add(interval);
            }
        }
        while (!intervals.isEmpty() && at - intervals.element().end() > windowMillis) {
            intervals.remove();
        }
    }

    /** Tells whether any of the line's offsets has moved. */
    private boolean update(ConsumerLine line, Map<PartitionId, Long> committed, long at) {
        boolean moved = false;
        for (PartitionId partition : line.partitions) {
            Long now = committed.get(partition);
            CommittedOffset before = offsets.get(partition);
            if (before == null || (now == null && before.isKnown())) {
                offsets.put(partition, new CommittedOffset(now == null ? CommittedOffset.NONE : now, at));
            } else if (now != null && now != before.offset()) {
                offsets.put(partition, new CommittedOffset(now, at));
                moved = true;
                if (now < before.offset()) {
                    reset = at;
                    pending.removeIf(commit -> commit.offsets().containsKey(partition));
                    cutter.forget(partition);
                }
                // The first look at partitions that were given up may still show their owner's last commit.
                if (line.member == null && lookedAt >= linesFrom && now > before.offset()) {
                    movedUnowned.add(partition);
                }
            }
        }
        return moved;
    }

    private void moved(ConsumerLine line, long at, boolean prompt) {
        if (line.movedAt > 0 && prompt) {
            (line.member == null ? unownedGaps : memberGaps).add(at - line.movedAt);
        }
        line.movedAt = at;
        line.committedAt = prompt ? (lookedAt + at) / 2 : 0;
        long spacing = Math.max(
                SHORTEST_INTERVAL_MILLIS,
                Math.min(windowMillis, at - startedAt)
                        * lines.size()
                        / Math.max(INTERVALS, INTERVALS_PER_CONSUMER * lines.size()));
        Membership.Member member = line.member;
        if (member != null && prompt && at - line.cutAt >= spacing && membership.phase() == Membership.Phase.STABLE) {
            line.cutAt = at;
            Map<PartitionId, Long> own = new HashMap<>();
            line.partitions.forEach(each -> own.put(each, offsetOf(each).orFirstSince(logs.apply(each))));
            pending.add(new IntervalCutter.Commit(member.name(), line.spell, line.since, lookedAt, at, own));
        }
    }

    private CommittedOffset offsetOf(PartitionId partition) {
        return offsets.getOrDefault(partition, new CommittedOffset(CommittedOffset.NONE, lookedAt));
    }

    /** The committed offsets that lie before the records that were read. */
    public synchronized Map<PartitionId, Long> unreadOffsets() {
        Map<PartitionId, Long> unread = new HashMap<>();
        offsets.forEach((partition, offset) -> {
            if (offset.isKnown() && logs.apply(partition).isUnread(offset.offset())) {
                unread.put(partition, offset.offset());
            }
        });
        return unread;
    }

    /** What is known now. If the looks or the logs have fallen behind, that is only the reason. */
    public synchronized GroupWindow window(long now) {
        Map<PartitionId, PartitionLog> own = new HashMap<>();
        membership.partitions().forEach(partition -> own.put(partition, logs.apply(partition)));
        long patience = 10_000 + 3 * period;
        long read =
                own.values().stream().mapToLong(PartitionLog::readUntil).min().orElse(now);
        if (lookedAt < now - patience) {
            return GroupWindow.unknown(
                    now,
                    membership,
                    lookedAt == 0 ? "its offsets have not been read yet" : "its coordinator does not answer");
        } else if (read < now - patience) {
            return GroupWindow.unknown(now, membership, "its topics have not been read to their end yet");
        }
        long asOf = Math.min(read, lookedAt);
        boolean unmanaged = isUnmanaged();
        Long gap = (unmanaged ? unownedGaps : memberGaps).usual();
        return new GroupWindow(
                asOf,
                membership,
                PartitionTraffic.of(own, asOf - windowMillis, asOf),
                List.copyOf(intervals),
                lines.stream()
                        .map(line -> line.lag(logs, this::offsetOf, asOf, gap, unmanaged))
                        .toList(),
                gap == null ? null : gap / 1e3,
                period / 1e3,
                unmanaged,
                joined,
                own.values().stream().anyMatch(PartitionLog::countsOffsets),
                asOf - reassigned < windowMillis ? reassigned : 0,
                asOf - reset < windowMillis ? reset : 0,
                null);
    }
}
