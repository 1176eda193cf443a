package io.burstcast.analytics;

import io.burstcast.analytics.distribution.DelayLaw;

/**
 * The distribution of a wait or a response time, in seconds. Thread-safe. A method throws {@link SolverException} rather
 * than return a value that failed its checks.
 *
 * <p>Moments are exact up to rounding. So are the tail and quantiles of a wait for exponential servers with single arrivals
 * or a finite capacity. The others come from numerical inversion: quantiles to about 1e-4 of their value, and the tail to
 * 1e-4 of its value or 1e-10, except within 0.1% of a time at which it jumps, where it lies between its two sides.
 */
public final class Delay {
    private final DelayLaw law;

    Delay(DelayLaw law) {
        this.law = law;
    }

    /** The probability that the time is above 0. */
    public double probability() {
        return law.probability();
    }

    /** The mean. */
    public double mean() {
        return law.mean();
    }

    /** The raw moment of order 1, 2 or 3. */
    public double moment(int order) {
        return law.moment(order);
    }

    /** The probability that the time is above {@code seconds}. */
    public double tail(double seconds) {
        return law.tail(seconds);
    }

    /** The shortest time that is not exceeded with probability p, for p from 0 to 0.999999. */
    public double quantile(double p) {
        return law.quantile(p);
    }

    /** The mean and the usual quantiles. */
    public Wait summary() {
        return law.summary();
    }
}
