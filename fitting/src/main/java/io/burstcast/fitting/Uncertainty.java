package io.burstcast.fitting;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;

/** The 90% interval of a predicted wait. */
final class Uncertainty {
    private Uncertainty() {}

    /** The window holds about span / wait independent stretches of the queue. */
    static Prediction.Interval around(Wait wait, Solution solution, Prediction window) {
        double memory = wait.mean() / Math.max(0.05, 1 - solution.utilization()) + window.span() / window.arrivals();
        double factor = Math.exp(1.645 * Math.sqrt(8 * memory / window.span()));
        return new Prediction.Interval(scaled(wait, 1 / factor), scaled(wait, factor));
    }

    private static Wait scaled(Wait wait, double by) {
        return new Wait(
                wait.probability(),
                wait.mean() * by,
                wait.p50() * by,
                wait.p90() * by,
                wait.p99() * by,
                wait.p999() * by);
    }
}
