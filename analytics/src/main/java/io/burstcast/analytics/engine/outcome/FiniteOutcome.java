package io.burstcast.analytics.engine.outcome;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.TimeDistribution;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of traffic that has an end.
 *
 * @param served how many requests were, in one run
 * @param leftWaiting how many were still waiting when the traffic ended
 */
public record FiniteOutcome(
        TimeDistribution waiting,
        TimeDistribution response,
        double served,
        double lost,
        double leftWaiting,
        double load,
        Solution.Method method,
        @Nullable TokenTimes tokens)
        implements Outcome {
    public FiniteOutcome(
            TimeDistribution waiting,
            TimeDistribution response,
            double served,
            double lost,
            double leftWaiting,
            double load,
            Solution.Method method) {
        this(waiting, response, served, lost, leftWaiting, load, method, null);
    }

    public double arrivals() {
        return served + lost;
    }

    @Override
    public double loss() {
        return lost == 0 ? 0 : lost / arrivals();
    }

    @Override
    public double error() {
        return Double.NaN;
    }

    public FiniteOutcome withTimes(TimeDistribution otherWaiting, TimeDistribution otherResponse) {
        return new FiniteOutcome(otherWaiting, otherResponse, served, lost, leftWaiting, load, method, tokens);
    }
}
