package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.ingest.summary.Histogram;
import org.jspecify.annotations.Nullable;

/** What a window's own requests met in a replay. The wait is that of the served. */
public record ReplayedWait(Wait waited, double loss) {
    /** From a shadow queue's waits; null if it had none. */
    public static @Nullable ReplayedWait of(Histogram waits) {
        return waits.count() == 0 ? null : new ReplayedWait(WaitStatistics.of(waits), waits.lostShare());
    }

    public static ReplayedWait of(Outcome replay) {
        return new ReplayedWait(replay.waiting().summary(), replay.loss());
    }
}
