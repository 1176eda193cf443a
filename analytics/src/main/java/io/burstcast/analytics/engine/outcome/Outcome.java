package io.burstcast.analytics.engine.outcome;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.TimeDistribution;
import org.jspecify.annotations.Nullable;

/** What some traffic meets in a pool. Times are those of the requests that are served. */
public interface Outcome {
    /** The time that a request loses to others: until it gets a slot, and by running more slowly in it. */
    TimeDistribution waiting();

    /** The time until it ends. */
    TimeDistribution response();

    /** Null unless the pool serves a language model. */
    default @Nullable TokenTimes tokens() {
        return null;
    }

    /** The share that finds no room or times out. */
    double loss();

    /** The work offered to the busiest host, over what it can do. */
    double load();

    Solution.Method method();

    /** The relative error of the figures, as one standard deviation: 0 if they are exact, and NaN if it was not estimated. */
    double error();
}
