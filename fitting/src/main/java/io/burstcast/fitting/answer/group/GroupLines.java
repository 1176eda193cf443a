package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.ObservedQueue;
import io.burstcast.fitting.answer.forecast.queue.PathRuns;
import io.burstcast.fitting.answer.forecast.queue.WaitGoal;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.QueueLimits;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.speed.ServiceShape;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.model.ServiceTime;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A consumer group as a forecast starts from it: each consumer's partitions, speed and lag, and how others would share them. */
public final class GroupLines implements ObservedQueue {
    private final GroupWindow window;
    private final ServiceTime service;
    private final ServiceShape shape;
    private final double speedError;
    private final Assignments assignments;
    private final Map<PartitionId, Double> shares = new HashMap<>();
    private final Map<PartitionId, Double> lags = new HashMap<>();
    private final List<Line> present;

    /**
     * One consumer.
     *
     * @param share of the group's records
     * @param mean its seconds per record
     * @param lag the records that wait for it
     */
    record Line(List<PartitionId> partitions, double share, double mean, double lag) {}

    /**
     * Null if the group has no consumers.
     *
     * @param own the seconds per record of those consumers that differ from the rest
     * @param given how many consumers an unmanaged group has
     */
    static @Nullable GroupLines of(
            GroupWindow window,
            ServiceTime service,
            ServiceShape shape,
            double speedError,
            Map<String, Double> own,
            @Nullable Integer given) {
        int members = window.membership().members().size();
        int consumers = members == 0 && window.unmanaged() && given != null ? given : members;
        return consumers == 0 || window.membership().partitions().isEmpty() || window.problem() != null
                ? null
                : new GroupLines(window, service, shape, speedError, own, consumers);
    }

    private GroupLines(
            GroupWindow window,
            ServiceTime service,
            ServiceShape shape,
            double speedError,
            Map<String, Double> own,
            int consumers) {
        this.speedError = speedError;
        this.window = window;
        this.service = service;
        this.shape = shape;
        assignments = new Assignments(window.membership());
        List<PartitionId> partitions = window.membership().partitions();
        double rate = window.traffic().rate(partitions, Double.POSITIVE_INFINITY);
        for (PartitionId partition : partitions) {
            shares.put(
                    partition,
                    rate > 0
                            ? window.traffic().rate(List.of(partition), Double.POSITIVE_INFINITY) / rate
                            : 1.0 / partitions.size());
        }
        List<Membership.Member> members = window.membership().members().stream()
                .filter(member -> !member.partitions().isEmpty())
                .toList();
        Set<PartitionId> unowned = new HashSet<>(partitions);
        members.forEach(member -> member.partitions().forEach(unowned::remove));
        for (GroupWindow.Lag lag : window.lags()) {
            Membership.Member member = lag.member();
            spread((double) lag.records(), member == null ? unowned : member.partitions());
        }
        // In a rebalance some partitions have no consumer, and are about to get one.
        present = unowned.isEmpty()
                ? members.stream()
                        .map(member -> line(member.partitions(), own.getOrDefault(member.name(), service.mean())))
                        .toList()
                : among(consumers);
    }

    /** A consumer serves in order of arrival, so its lag lies on its partitions as its traffic does. */
    private void spread(double records, Collection<PartitionId> partitions) {
        double share = sum(shares, partitions);
        partitions.forEach(partition -> lags.put(
                partition,
                records * (share > 0 ? shares.getOrDefault(partition, 0.0) / share : 1.0 / partitions.size())));
    }

    private static double sum(Map<PartitionId, Double> values, Collection<PartitionId> partitions) {
        return partitions.stream()
                .mapToDouble(partition -> values.getOrDefault(partition, 0.0))
                .sum();
    }

    private Line line(List<PartitionId> partitions, double mean) {
        return new Line(partitions, sum(shares, partitions), mean, sum(lags, partitions));
    }

    /** The relative standard error of the time per record. */
    double speedError() {
        return speedError;
    }

    List<Line> present() {
        return present;
    }

    List<Line> among(int consumers) {
        return assignments.among(consumers).stream()
                .map(partitions -> line(partitions, service.mean()))
                .toList();
    }

    /** Any consumer beyond these would get no partition. */
    int most() {
        return assignments.most();
    }

    @Override
    public double waiting() {
        return present.stream().mapToDouble(Line::lag).sum();
    }

    /** The mean wait of a record that comes now, in seconds. */
    public double backlog() {
        return present.stream()
                .mapToDouble(line -> line.share * line.lag * line.mean)
                .sum();
    }

    /** The pool that is nearest to it, with a line at each server. */
    public ChosenQueue asPool() {
        return new ChosenQueue(
                service,
                Math.min(QueueSpec.MAX_SERVERS, present.size()),
                Routing.RANDOM,
                QueueLimits.NONE,
                null,
                List.of());
    }

    /** Serves the futures of the group's whole traffic. */
    public PathRuns serve(TrafficPaths paths, @Nullable WaitGoal goal) {
        return new GroupRuns(this, window.traffic(), shape, paths, goal);
    }
}
