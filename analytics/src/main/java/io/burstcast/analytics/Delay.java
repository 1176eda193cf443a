package io.burstcast.analytics;

import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.complex.Complex;

/**
 * The distribution of a wait or a response time, in seconds. Thread-safe. A method throws {@link SolverException} rather
 * than return a value that failed its checks.
 *
 * <p>Moments are exact up to rounding. So are the tail and quantiles of a wait for exponential servers with single arrivals
 * or a finite capacity. The others come from numerical inversion: quantiles to about 1e-4 of their value, and the tail to
 * 1e-4 of its value or 1e-10, except within 0.1% of a time at which it jumps, where it lies between its two sides.
 */
public abstract sealed class Delay permits AffineDelay, ErlangMixture, InvertedDelay, PhaseTypeDelay {
    private static final int MAX_ORDER = 3;

    Delay() {}

    /** The probability that the time is above 0. */
    public abstract double probability();

    /** The mean. */
    public final double mean() {
        return moment(1);
    }

    /** The raw moment of order 1, 2 or 3. */
    public final double moment(int order) {
        if (order < 1 || order > MAX_ORDER) {
            throw new IllegalArgumentException("the order of a moment must be 1, 2 or 3, but is " + order);
        }
        return SolverException.finite("a moment", factorial(order) * coefficient(order));
    }

    /** The probability that the time is above {@code seconds}. */
    public final double tail(double seconds) {
        if (Double.isNaN(seconds)) {
            throw new IllegalArgumentException("the time is not a number");
        }
        if (seconds <= 0) {
            return seconds < 0 ? 1 : probability();
        }
        // Markov's inequality settles times so long that the arithmetic below would overflow.
        if (mean() <= 1e-30 * probability() * seconds || probability() == 0) {
            return 0;
        }
        double tail = positiveTail(Math.max(seconds, 1e-30 * mean()));
        SolverException.check("a probability", tail - 0.5, 0.7);
        return Math.max(0, Math.min(probability(), tail));
    }

    /** The shortest time that is not exceeded with probability p, for p from 0 to 0.999999. */
    public final double quantile(double p) {
        if (!(p >= 0 && p <= 0.999999)) {
            throw new IllegalArgumentException("the probability must be from 0 to 0.999999, but is " + p);
        }
        return SolverException.finite("a quantile", exceededWith(1 - p));
    }

    /** The mean and the usual quantiles. */
    public final Wait summary() {
        double p50 = quantile(0.5);
        double p90 = Math.max(p50, quantile(0.9));
        double p99 = Math.max(p90, quantile(0.99));
        return new Wait(probability(), mean(), p50, p90, p99, Math.max(p99, quantile(0.999)));
    }

    /** The shortest time whose tail is at most {@code share}. */
    double exceededWith(double share) {
        return probability() <= share * (1 + 1e-12) ? 0 : invertTail(share);
    }

    /** E[X^order / order!] for an order of 1 or more. */
    abstract double coefficient(int order);

    abstract double positiveTail(double seconds);

    /** The time with the given tail, which is below {@link #probability}. */
    abstract double invertTail(double share);

    /** E[1 − exp(−sX)] at each point of the line. */
    abstract Complex[] complement(Line line);

    /** Where a falling function passes through 0, or the end of the interval that is nearest to doing so. */
    static double crossing(UnivariateFunction falling, double low, double high, double tolerance) {
        double atLow = falling.value(low);
        double atHigh = falling.value(high);
        SolverException.finite("a tail", Math.abs(atLow - atHigh));
        if (atLow <= 0 || atHigh >= 0) {
            return atLow <= 0 ? low : high;
        }
        UnivariateFunction remembered = x -> x == low ? atLow : x == high ? atHigh : falling.value(x);
        return new BrentSolver(tolerance, 1e-15 * high, 0).solve(1000, remembered, low, high);
    }

    static double factorial(int n) {
        return n <= 1 ? 1 : n * factorial(n - 1);
    }
}
