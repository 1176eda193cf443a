package io.burstcast.analytics.simulation;

import io.burstcast.analytics.pool.QueueFigures;

/** Figures that come from a simulation. */
public interface SimulatedFigures extends QueueFigures {
    /** The largest relative standard error among the mean wait, the share that waits, the p99 and the loss. */
    double standardError();
}
