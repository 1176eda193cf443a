package io.burstcast.analytics.engine;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.distribution.ServiceTail;
import io.burstcast.analytics.distribution.TimeDistribution;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.model.ServiceTime;
import java.util.function.Function;

/**
 * What it means to meet a target. The pool is not overloaded, it loses no more than the target allows, and the wait or the response
 * time is within the limit.
 *
 * <p>A capacity or a timeout shortens waits by dropping requests, which must not pass for meeting a target. Unless the target says what
 * share may be lost, its time is therefore judged on the pool without those limits.
 */
public record Goal(Target target) {
    /** Ratios below this are all alike, which keeps the logarithm finite where nobody waits. */
    private static final double LEAST_RATIO = 1e-7;

    /**
     * By how much the target is missed; 0 or less if it is met. It is a logarithm, so that it is roughly linear in the load.
     *
     * @param outcomes gives the traffic's outcome in the pool, or in the same without its limits
     */
    public double excess(Traffic traffic, Pool pool, Function<Pool, ? extends Outcome> outcomes) {
        if (traffic.load(pool) >= Engine.SATURATED) {
            return Double.POSITIVE_INFINITY;
        }
        Outcome outcome = outcomes.apply(pool);
        double ratio = outcome.loss() / target.allowedLoss();
        if (target.limitsTime()) {
            TimeDistribution times =
                    timesIn(pool.canLose() && target.loss() == 0 ? outcomes.apply(pool.withoutLimits()) : outcome);
            ratio = Math.max(
                    ratio,
                    limitsMean() ? times.mean() / target.seconds() : times.overshoot(target.seconds(), allowedShare()));
        }
        return Math.log(Math.max(ratio, LEAST_RATIO));
    }

    /** Whether the target limits the response time to less than the work takes, so that no number of servers meets it. */
    public boolean isBeyond(ServiceTime work) {
        return target.response()
                && (limitsMean()
                        ? work.mean() >= target.seconds()
                        : ServiceTail.of(work).applyAsDouble(target.seconds()) > allowedShare() * (1 + 1e-9));
    }

    /** The statistic that the target limits, in seconds. */
    public double statisticIn(Outcome outcome) {
        return limitsMean() ? timesIn(outcome).mean() : timesIn(outcome).quantile(1 - allowedShare());
    }

    /** The share of requests that are lost, or take longer than the target's time. */
    public double missedIn(Outcome outcome) {
        return outcome.loss() + (1 - outcome.loss()) * timesIn(outcome).tail(target.seconds());
    }

    private TimeDistribution timesIn(Outcome outcome) {
        return target.response() ? outcome.response() : outcome.waiting();
    }

    private boolean limitsMean() {
        return target.stat().equals("mean");
    }

    /** For a quantile, the share of requests that may take longer. */
    private double allowedShare() {
        return target.valueIn(new Wait(0, 0, 0.5, 0.1, 0.01, 0.001));
    }
}
