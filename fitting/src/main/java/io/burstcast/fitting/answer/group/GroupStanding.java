package io.burstcast.fitting.answer.group;

import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.Membership;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a group stands now: its state, its lag, and its consumers' shares. None of it needs a prediction. */
final class GroupStanding {
    /** The traffic over this time decides whether a group is idle, and how fast a backlog drains. */
    private static final double RECENT_SECONDS = 60;

    /** Kafka Streams commits every 30 s by default, and must be allowed to miss once. */
    private static final double STUCK_SECONDS = 70;

    /** Flink and Connect's sinks often commit only every few minutes. So long is allowed until a group's own interval is known. */
    static final double FIRST_COMMIT_SECONDS = 360;

    /** A Java consumer commits nothing while it works through a poll, which has this many records by default. */
    private static final int POLL_RECORDS = 500;

    /** Kafka itself gives up on a consumer that spends this long on a poll. */
    private static final double POLL_SECONDS = 300;

    private static final int LISTED = 50;

    private final GroupWindow window;
    private final @Nullable Double mean;
    private final Map<String, Double> own;
    private final double rate;
    private final @Nullable GroupReport last;

    /** The mean time per record, of a consumer that is kept busy, may be unknown, and some consumers have their own. The last report may be another instance's. */
    GroupStanding(GroupWindow window, @Nullable Double mean, Map<String, Double> own, @Nullable GroupReport last) {
        this.last = last;
        this.window = window;
        this.mean = mean;
        this.own = own;
        rate = window.traffic().rate(window.membership().partitions(), Double.POSITIVE_INFINITY);
    }

    GroupReport.State state() {
        Membership membership = window.membership();
        boolean waiting = window.lags().stream().anyMatch(lag -> lag.records() > 0);
        if (window.problem() != null) {
            return GroupReport.State.UNKNOWN;
        } else if (membership.phase() == Membership.Phase.ABSENT) {
            return GroupReport.State.ABSENT;
        } else if (membership.phase() == Membership.Phase.EMPTY) {
            boolean left = window.joined()
                    || (last != null && (last.members() > 0 || last.state() == GroupReport.State.STOPPED));
            boolean moving = (window.unmanaged() || (waiting && !left)) && stuck().isEmpty();
            return moving ? GroupReport.State.UNMANAGED : waiting ? GroupReport.State.STOPPED : GroupReport.State.IDLE;
        } else if (stuck().isPresent()) {
            return GroupReport.State.STUCK;
        } else if (membership.phase() == Membership.Phase.REBALANCING) {
            return GroupReport.State.REBALANCING;
        }
        return waiting || window.traffic().rate(membership.partitions(), RECENT_SECONDS) > 0
                ? GroupReport.State.ACTIVE
                : GroupReport.State.IDLE;
    }

    /** The consumer that has stood still for longest, if any has for too long. */
    Optional<GroupWindow.Lag> stuck() {
        return window.lags().stream().filter(this::isStuck).max(Comparator.comparingDouble(GroupWindow.Lag::stalled));
    }

    private boolean isStuck(GroupWindow.Lag lag) {
        double poll = mean == null ? 0 : Math.min(POLL_SECONDS, 2 * mean * Math.min(POLL_RECORDS, lag.uncommitted()));
        Double interval = commitInterval();
        boolean wasStuck = last != null && last.state() == GroupReport.State.STUCK;
        double commits = interval != null ? 3 * interval : wasStuck ? 0 : FIRST_COMMIT_SECONDS;
        return lag.stalled() > Math.max(STUCK_SECONDS, Math.max(poll, commits));
    }

    /** The usual time between commits, as seen here or else as last reported. */
    @Nullable
    Double commitInterval() {
        return window.commitInterval() != null || last == null ? window.commitInterval() : last.commitInterval();
    }

    GroupReport.@Nullable Lag lag() {
        List<GroupWindow.Lag> lags = window.lags();
        return lags.isEmpty()
                ? null
                : new GroupReport.Lag(
                        lags.stream().mapToLong(GroupWindow.Lag::records).sum(),
                        known(lags.stream()
                                .mapToDouble(GroupWindow.Lag::seconds)
                                .max()
                                .orElseThrow()),
                        lags.stream().mapToLong(GroupWindow.Lag::uncommitted).sum(),
                        lags.stream().anyMatch(GroupWindow.Lag::estimated));
    }

    /** A backlog of work w drains in w / (1 − ρ), since new records keep coming meanwhile. */
    @Nullable
    Double drainSeconds() {
        double longest = window.lags().isEmpty() ? Double.NaN : 0;
        for (GroupWindow.Lag lag : window.lags()) {
            Membership.Member member = lag.member();
            if (lag.records() > 0) {
                if (member == null || mean == null || isStuck(lag)) {
                    return null;
                }
                double each = own.getOrDefault(member.name(), mean);
                double spare = 1 - each * window.traffic().rate(member.partitions(), RECENT_SECONDS);
                longest = Math.max(longest, spare > 0 ? lag.records() * each / spare : Double.NaN);
            }
        }
        return known(longest);
    }

    List<GroupReport.Consumer> consumers() {
        List<GroupReport.Consumer> all = new ArrayList<>();
        for (GroupWindow.Lag lag : window.lags()) {
            Membership.Member member = lag.member();
            if (member != null) {
                double taken = window.traffic().rate(member.partitions(), Double.POSITIVE_INFINITY);
                all.add(new GroupReport.Consumer(
                        member.name(),
                        member.host(),
                        member.partitions().size(),
                        rate > 0 ? taken / rate : 0,
                        mean == null ? null : taken * own.getOrDefault(member.name(), mean),
                        own.get(member.name()),
                        lag.records(),
                        known(lag.seconds())));
            }
        }
        all.sort(Comparator.comparingDouble(each -> -Objects.requireNonNullElse(each.utilization(), each.share())));
        return List.copyOf(all.subList(0, Math.min(LISTED, all.size())));
    }

    GroupReport.@Nullable Partition hottest() {
        return rate == 0
                ? null
                : window.membership().partitions().stream()
                        .map(partition -> new GroupReport.Partition(
                                partition.toString(),
                                window.traffic().rate(List.of(partition), Double.POSITIVE_INFINITY) / rate))
                        .max(Comparator.comparingDouble(GroupReport.Partition::share))
                        .orElse(null);
    }

    private static @Nullable Double known(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
