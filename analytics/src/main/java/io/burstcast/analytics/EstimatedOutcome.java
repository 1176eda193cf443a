package io.burstcast.analytics;

import io.burstcast.analytics.distribution.TimeDistribution;
import io.burstcast.analytics.engine.outcome.Outcome;
import java.util.function.ToDoubleFunction;

/** A solution in which a {@link Planner}'s caller gives the one statistic that the target limits, and the loss. */
record EstimatedOutcome(Solution solution, ToDoubleFunction<Solution> statistic, ToDoubleFunction<Solution> lostShare)
        implements Outcome, TimeDistribution {
    @Override
    public TimeDistribution waiting() {
        return this;
    }

    @Override
    public TimeDistribution response() {
        return this;
    }

    @Override
    public double mean() {
        return statistic.applyAsDouble(solution);
    }

    @Override
    public double overshoot(double limit, double share) {
        return statistic.applyAsDouble(solution) / limit;
    }

    @Override
    public double probability() {
        return tail(0);
    }

    @Override
    public double tail(double seconds) {
        throw new UnsupportedOperationException("an estimate has only one statistic");
    }

    @Override
    public double loss() {
        return lostShare.applyAsDouble(solution);
    }

    @Override
    public double load() {
        return solution.utilization();
    }

    @Override
    public Solution.Method method() {
        return solution.method();
    }

    @Override
    public double error() {
        return Double.NaN;
    }
}
