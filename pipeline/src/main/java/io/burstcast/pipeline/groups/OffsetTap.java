package io.burstcast.pipeline.groups;

import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionLog;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Stands in for the {@link RecordTap} on partitions that may be described but not read, by asking where they end. */
final class OffsetTap {
    /** A run holds one look's records, so this many keep a window at a resolution of about a second. */
    private static final int RUNS = 2_048;

    private final Map<PartitionId, PartitionLog> logs = new ConcurrentHashMap<>();
    private final Set<PartitionId> unanswered = ConcurrentHashMap.newKeySet();
    private final Admin admin;

    OffsetTap(Admin admin) {
        this.admin = admin;
    }

    /** Null for a partition that was not in the last {@link #look}. */
    @Nullable
    PartitionLog log(PartitionId partition) {
        return logs.get(partition);
    }

    /** Asks about those of the partitions whose last question is settled, and forgets all others. */
    @SuppressWarnings(
            "FutureReturnValueIgnored") // Without an answer the log falls behind, which the group's report says.
    void look(Set<PartitionId> partitions, long windowMillis) {
        logs.keySet().retainAll(partitions);
        Map<TopicPartition, OffsetSpec> due = new HashMap<>();
        partitions.stream()
                .filter(unanswered::add)
                .forEach(each -> due.put(GroupQueries.kafka(each), OffsetSpec.latest()));
        ListOffsetsResult ends = admin.listOffsets(due, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED));
        for (TopicPartition partition : due.keySet()) {
            PartitionId id = GroupQueries.id(partition);
            PartitionLog log = logs.computeIfAbsent(id, key -> new PartitionLog(windowMillis, RUNS));
            ends.partitionResult(partition).whenComplete((end, fault) -> {
                if (fault == null) {
                    log.addUntil(end.offset(), System.currentTimeMillis());
                }
                unanswered.remove(id);
            });
        }
    }
}
