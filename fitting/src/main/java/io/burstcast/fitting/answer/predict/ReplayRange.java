package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.WaitStatistics;

/**
 * The range that holds a real rerun nine times in ten, where an answer comes from serving requests one by one. Most of the error is in the
 * work, to which a full pool is very sensitive, so the traffic is served again on slightly faster and slower hosts. The constants were set on
 * real reruns, and {@code RerunTrials} measures the coverage.
 */
final class ReplayRange {
    /** The error of the work where the load is as logged, and what each factor of e on the load adds. */
    private static final double OF_THE_WORK = 0.04;

    private static final double BEYOND = 0.06;

    /** A rerun also has its own luck, and its own hiccups, which only ever add to a wait. */
    private static final double LUCK_BELOW = 0.85;

    private static final double LUCK_ABOVE = 1.3;

    /** Which requests meet which host moves a response time by about this factor even where nobody waits. */
    private static final double OF_THE_DRAW = 1.03;

    private ReplayRange() {}

    /** {@code doubt} is the relative error of the work that inference has left, and {@code loadFactor} is the load over the logged one. */
    static Prediction.Interval around(Outcome outcome, Traffic traffic, Pool pool, double doubt, double loadFactor) {
        double error = 1 + Math.hypot(OF_THE_WORK + BEYOND * Math.max(0, Math.log(loadFactor)), doubt / 2);
        Outcome low =
                Engine.run(traffic, pool.withEachHost(host -> host.withSpeed(host.speed() * error)), Effort.ROUGH);
        Outcome high =
                Engine.run(traffic, pool.withEachHost(host -> host.withSpeed(host.speed() / error)), Effort.ROUGH);
        Wait least = WaitStatistics.combined(
                outcome.waiting().summary(), low.waiting().summary(), Math::min);
        Wait most = WaitStatistics.combined(
                outcome.waiting().summary(), high.waiting().summary(), Math::max);
        return new Prediction.Interval(
                WaitStatistics.scaled(least, LUCK_BELOW),
                WaitStatistics.scaled(most, LUCK_ABOVE),
                WaitStatistics.combined(
                        WaitStatistics.combined(
                                outcome.response().summary(), low.response().summary(), Math::min),
                        least,
                        (response, wait) -> (response - (1 - LUCK_BELOW) * wait) / OF_THE_DRAW),
                WaitStatistics.combined(
                        WaitStatistics.combined(
                                outcome.response().summary(), high.response().summary(), Math::max),
                        most,
                        (response, wait) -> (response + (LUCK_ABOVE - 1) * wait) * OF_THE_DRAW));
    }
}
