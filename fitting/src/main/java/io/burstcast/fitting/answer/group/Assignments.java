package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.speed.ConsumerHosts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How Kafka's assignors would share a group's partitions among some number of consumers.
 *
 * <p>The range assignor splits each topic into runs. The others even out the counts over all topics, and which partitions end
 * up together depends on the group's past, so dealing them in turn stands for them all.
 *
 * @param topicSizes the number of partitions of each topic. Partitions are numbered through the topics in this order
 * @param style how each consumer works, or null if on one record at a time
 */
record Assignments(List<Integer> topicSizes, boolean byRange, GroupReport.@Nullable Style style) {
    static Assignments of(Membership membership, GroupReport.@Nullable Style style) {
        Map<String, Integer> sizes = new LinkedHashMap<>();
        membership.partitions().forEach(partition -> sizes.merge(partition.topic(), 1, Integer::sum));
        return new Assignments(
                List.copyOf(sizes.values()), membership.assignor().equals("range"), style);
    }

    /** Any consumer beyond these would get nothing. */
    int most() {
        return byRange
                ? Collections.max(topicSizes)
                : topicSizes.stream().mapToInt(size -> size).sum();
    }

    /** The consumer of each partition. */
    List<Integer> among(int consumers) {
        List<Integer> owners = new ArrayList<>();
        for (int size : topicSizes) {
            for (int number = 0; number < size; number++) {
                owners.add(byRange ? runOf(number, size, consumers) : owners.size() % consumers);
            }
        }
        return owners;
    }

    /** The first consumers get one more than the rest, where a topic does not divide evenly. */
    private static int runOf(int number, int size, int consumers) {
        int each = size / consumers;
        int inLongRuns = size % consumers * (each + 1);
        return number < inLongRuns ? number / (each + 1) : size % consumers + (number - inLongRuns) / each;
    }

    /** Consumers with these partitions and speeds. Another number of them would have the assignor's shares. */
    Pool pool(List<Integer> owners, List<Double> speeds) {
        return new Pool(
                speeds.stream().map(speed -> ConsumerHosts.of(style, speed)).toList(),
                new ByPartition(owners, this::among, most()));
    }

    Pool evenly(int consumers) {
        int used = Math.min(consumers, most());
        return pool(among(used), Collections.nCopies(used, 1.0));
    }
}
