package io.burstcast.fitting.pool.commits;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The latest times between two commits, in milliseconds. */
final class CommitGaps {
    private static final int KEPT = 32;

    private final Deque<Long> gaps = new ArrayDeque<>();

    void add(long gap) {
        gaps.add(gap);
        if (gaps.size() > KEPT) {
            gaps.remove();
        }
    }

    /** In thin traffic most commits move nothing and go unseen, so the short gaps are the true ones. */
    @Nullable
    Long usual() {
        return gaps.size() < 2 ? null : gaps.stream().sorted().toList().get(gaps.size() / 4);
    }
}
