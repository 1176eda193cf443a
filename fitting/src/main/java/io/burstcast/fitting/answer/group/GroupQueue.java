package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.model.ServiceTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A consumer group as the engine takes it: the window's records by partition, and a host for each consumer. The stream's fitted model is
 * not used, because it does not know how the records fall on the partitions: producers that stick to one partition at a time make each
 * far burstier than their sum.
 *
 * @param counts by partition and bin
 * @param dispersion of a partition's records within a bin
 * @param present null if the group has no consumers
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record GroupQueue(
        double[][] counts,
        double width,
        double dispersion,
        Assignments assignments,
        @Nullable Pool present) {
    /**
     * The group in a window that has partitions.
     *
     * @param speeds of the consumers that differ from the rest, which have 1
     * @param given how many consumers an unmanaged group has
     */
    static GroupQueue of(
            GroupWindow window,
            Map<String, Double> speeds,
            GroupReport.@Nullable Style style,
            @Nullable Integer given) {
        List<PartitionId> partitions = window.membership().partitions();
        Assignments assignments = Assignments.of(window.membership(), style);
        List<Membership.Member> members = window.membership().members().stream()
                .filter(member -> !member.partitions().isEmpty())
                .toList();
        Map<PartitionId, Integer> owners = new HashMap<>();
        for (int number = 0; number < members.size(); number++) {
            for (PartitionId partition : members.get(number).partitions()) {
                owners.put(partition, number);
            }
        }
        int consumers = window.membership().members().isEmpty() && window.unmanaged() && given != null
                ? given
                : window.membership().members().size();
        // In a rebalance some partitions have no consumer, and are about to get one.
        Pool present = owners.keySet().containsAll(partitions)
                ? assignments.pool(
                        partitions.stream().map(owners::get).toList(),
                        members.stream()
                                .map(member -> speeds.getOrDefault(member.name(), 1.0))
                                .toList())
                : consumers == 0 ? null : assignments.evenly(consumers);
        return new GroupQueue(
                window.traffic().counts(partitions), window.traffic().width(), 1, assignments, present);
    }

    CountedTraffic traffic(ServiceTime work) {
        return CountedTraffic.window(new BinModel(width, within -> dispersion, work), counts);
    }

    /** The present consumers if there are so many, and else the assignor's shares. */
    Pool with(int consumers) {
        return present != null && present.servers() == consumers ? present : assignments.evenly(consumers);
    }
}
