package io.burstcast.fitting.answer.group;

import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** How Kafka's assignors would share a group's partitions among some number of consumers. */
final class Assignments {
    private final List<PartitionId> partitions;
    private final Map<String, Integer> sizes = new HashMap<>();
    private final boolean byRange;

    /**
     * The range assignor splits each topic into runs. The others even out the counts over all topics, and which partitions end up
     * together depends on the group's past, so dealing them in turn stands for them all.
     */
    Assignments(Membership membership) {
        partitions = membership.partitions();
        partitions.forEach(partition -> sizes.merge(partition.topic(), 1, Integer::sum));
        byRange = membership.assignor().equals("range");
    }

    /** Any consumer beyond these would get nothing. */
    int most() {
        return byRange && !sizes.isEmpty() ? Collections.max(sizes.values()) : partitions.size();
    }

    /** The partitions of each consumer that gets any. */
    List<List<PartitionId>> among(int consumers) {
        List<List<PartitionId>> lines = new ArrayList<>();
        while (lines.size() < Math.min(consumers, most())) {
            lines.add(new ArrayList<>());
        }
        for (int index = 0; index < partitions.size(); index++) {
            PartitionId partition = partitions.get(index);
            lines.get(byRange ? runOf(partition, consumers) : index % consumers).add(partition);
        }
        return lines;
    }

    /** The first consumers get one more than the rest, where a topic does not divide evenly. */
    private int runOf(PartitionId partition, int consumers) {
        int size = sizes.getOrDefault(partition.topic(), 1);
        int each = size / consumers;
        int inLongRuns = size % consumers * (each + 1);
        return partition.number() < inLongRuns
                ? partition.number() / (each + 1)
                : size % consumers + (partition.number() - inLongRuns) / each;
    }
}
