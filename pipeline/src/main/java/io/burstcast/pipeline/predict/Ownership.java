package io.burstcast.pipeline.predict;

import io.burstcast.pipeline.summarise.SummariseTopology;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** The partitions of the summaries topic whose task runs here. Their streams are the ones that this instance exports. */
final class Ownership {
    private final Map<ReportProcessor, Integer> claims = new ConcurrentHashMap<>();
    private final int partitions;

    Ownership(int partitions) {
        this.partitions = partitions;
    }

    void claim(ReportProcessor task, int partition) {
        claims.put(task, partition);
    }

    void release(ReportProcessor task) {
        claims.remove(task);
    }

    /** Which streams are owned at this moment. */
    Predicate<String> now() {
        Set<Integer> owned = Set.copyOf(claims.values());
        return stream -> owned.contains(SummariseTopology.partitionOf(stream, partitions));
    }
}
