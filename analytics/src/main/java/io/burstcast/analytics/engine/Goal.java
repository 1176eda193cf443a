package io.burstcast.analytics.engine;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.distribution.ServiceTail;
import io.burstcast.analytics.distribution.TimeDistribution;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.outcome.TokenTimes;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.function.Function;

/**
 * What it means to meet a target. The pool is not overloaded, it loses no more than the target allows, and the wait or the response time is within each limit.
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
        for (Target limit : target.limits()) {
            TimeDistribution times = timesIn(
                    limit, pool.canLose() && target.loss() == 0 ? outcomes.apply(pool.withoutLimits()) : outcome);
            ratio = Math.max(
                    ratio,
                    limitsMean(limit)
                            ? times.mean() / limit.seconds()
                            : times.overshoot(limit.seconds(), limit.allowedShare()));
        }
        return Math.log(Math.max(ratio, LEAST_RATIO));
    }

    /** Whether the target limits the response time to less than the work takes, so that no number of servers meets it. */
    public boolean isBeyond(ServiceTime work) {
        return target.limits().stream()
                .anyMatch(limit -> limit.response()
                        && (limitsMean(limit)
                                ? work.mean() >= limit.seconds()
                                : ServiceTail.of(work).applyAsDouble(limit.seconds())
                                        > limit.allowedShare() * (1 + 1e-9)));
    }

    /** The statistic of the target's first limit, in seconds. */
    public double statisticIn(Outcome outcome) {
        return statistic(target, outcome);
    }

    /** That of each of its limits. */
    public List<Double> statisticsIn(Outcome outcome) {
        return target.limits().stream().map(limit -> statistic(limit, outcome)).toList();
    }

    private static double statistic(Target limit, Outcome outcome) {
        TimeDistribution times = timesIn(limit, outcome);
        return limitsMean(limit) ? times.mean() : times.quantile(1 - limit.allowedShare());
    }

    /** The share of requests that are lost, or take longer than the target's first limit. */
    public double missedIn(Outcome outcome) {
        return outcome.loss() + (1 - outcome.loss()) * timesIn(target, outcome).tail(target.seconds());
    }

    private static TimeDistribution timesIn(Target limit, Outcome outcome) {
        TokenTimes tokens = outcome.tokens();
        if (!limit.time().isOfTokens() || outcome.response().mean() == 0) {
            return limit.response() ? outcome.response() : outcome.waiting();
        } else if (tokens == null) {
            throw new IllegalArgumentException(
                    "a target on tokens needs the log of a language model's server, with input and output tokens that explain its response times");
        }
        return limit.time() == Target.Time.FIRST_TOKEN ? tokens.first() : tokens.next();
    }

    private static boolean limitsMean(Target limit) {
        return limit.stat().equals("mean");
    }
}
