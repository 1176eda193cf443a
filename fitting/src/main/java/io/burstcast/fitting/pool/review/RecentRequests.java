package io.burstcast.fitting.pool.review;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.PartSink;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The latest requests of a stream that names its sources, packed to go with every summary. */
final class RecentRequests {
    /** They take about 40 KB, and place a source's share to a percent or two. */
    private static final int MOST = 4096;

    private final long part;

    /** Whether the requests name their sources. */
    boolean wanted;

    /** As {@link SplitRequests} at the last review, or empty. It is replaced, never changed. */
    byte[] packed = new byte[0];

    RecentRequests(long part) {
        this.part = part;
    }

    void note(Completion request) {
        wanted |= !request.traits().sources().isEmpty();
    }

    /** Takes the end of a log, split by the pool that was known before it was reviewed. */
    void keep(List<Completion> log, Predicate<Completion> inPool, @Nullable PoolReview review) {
        if (wanted) {
            SplitRequests last = SplitRequests.of(
                    log.stream()
                            .skip(Math.max(0, log.size() - MOST))
                            .filter(inPool)
                            .toList(),
                    review == null ? null : review.finding(),
                    request -> true);
            wanted = last == null || last.hasSources();
            packed = last == null || !wanted ? new byte[0] : last.toBytes();
        }
    }

    void save(PartSink parts) {
        if (wanted) {
            parts.put(part, packed);
        }
    }

    void restore(SortedMap<Long, byte[]> parts) {
        packed = wanted ? parts.getOrDefault(part, packed) : packed;
    }
}
