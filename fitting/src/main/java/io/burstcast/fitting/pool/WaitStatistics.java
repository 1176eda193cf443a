package io.burstcast.fitting.pool;

import io.burstcast.analytics.Wait;
import io.burstcast.ingest.summary.Histogram;
import java.util.function.DoubleBinaryOperator;

/** Makes one {@link Wait} from a sample or from another. */
public final class WaitStatistics {
    private WaitStatistics() {}

    /** All zero for an empty histogram. */
    public static Wait of(Histogram waits) {
        return new Wait(
                Math.min(1, waits.shareAbove(0)),
                waits.mean(),
                waits.quantile(0.5),
                waits.quantile(0.9),
                waits.quantile(0.99),
                waits.quantile(0.999));
    }

    public static Wait scaled(Wait wait, double by) {
        return new Wait(
                wait.probability(),
                wait.mean() * by,
                wait.p50() * by,
                wait.p90() * by,
                wait.p99() * by,
                wait.p999() * by);
    }

    /** The same wait with no statistic above a limit. */
    public static Wait atMost(Wait wait, double limit) {
        return new Wait(
                wait.probability(),
                Math.min(limit, wait.mean()),
                Math.min(limit, wait.p50()),
                Math.min(limit, wait.p90()),
                Math.min(limit, wait.p99()),
                Math.min(limit, wait.p999()));
    }

    /** Each time of the first, combined with the same one of the second. */
    public static Wait combined(Wait first, Wait second, DoubleBinaryOperator how) {
        return new Wait(
                first.probability(),
                how.applyAsDouble(first.mean(), second.mean()),
                how.applyAsDouble(first.p50(), second.p50()),
                how.applyAsDouble(first.p90(), second.p90()),
                how.applyAsDouble(first.p99(), second.p99()),
                how.applyAsDouble(first.p999(), second.p999()));
    }
}
