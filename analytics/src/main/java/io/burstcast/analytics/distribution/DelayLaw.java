package io.burstcast.analytics.distribution;

import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.model.internal.Cancellation;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.CombinatoricsUtils;

/** The distribution behind a {@link io.burstcast.analytics.Delay}: each kind gives its moments, tail and transform. */
public abstract sealed class DelayLaw implements TimeDistribution
        permits AffineDelay,
                ConvolvedDelay,
                ErlangMixture,
                InvertedDelay,
                PhaseTypeDelay,
                ReshapedDelay,
                TabulatedDelay {
    private static final int MAX_ORDER = 3;

    DelayLaw() {}

    @Override
    public final double mean() {
        return moment(1);
    }

    /** The raw moment of order 1, 2 or 3. */
    public final double moment(int order) {
        if (order < 1 || order > MAX_ORDER) {
            throw new IllegalArgumentException("the order of a moment must be 1, 2 or 3, but is " + order);
        }
        return SolverChecks.finite("a moment", CombinatoricsUtils.factorialDouble(order) * coefficient(order));
    }

    /** The mean of the shorter of this time and an exponential one with the given mean, which may be infinite. */
    public final double meanWithin(double horizon) {
        // The transform loses its digits as its argument nears 0, where two terms of its series are enough.
        return coefficient(2) <= 1e-4 * mean() * horizon || mean() == 0
                ? mean() - coefficient(2) / horizon
                : horizon * complement(new LaplaceContour(1 / horizon, 0, 0, 1))[0].getReal();
    }

    @Override
    public final double tail(double seconds) {
        Cancellation.check();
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
        SolverChecks.check("a probability", tail - 0.5, 0.7);
        return Math.max(0, Math.min(probability(), tail));
    }

    /** The shortest time that is not exceeded with probability p, for p from 0 to 0.999999. */
    @Override
    public final double quantile(double p) {
        if (!(p >= 0 && p <= 0.999999)) {
            throw new IllegalArgumentException("the probability must be from 0 to 0.999999, but is " + p);
        }
        return SolverChecks.finite("a quantile", exceededWith(1 - p));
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
    abstract Complex[] complement(LaplaceContour line);

    /**
     * The level to search for so that, where the tail is flat at the very share, the quantile is the start of the flat stretch.
     * At the share itself, the noise of the computed tail would decide the crossing.
     *
     * @param noise the relative error of that tail
     */
    final double justAbove(double share, double noise) {
        return Math.min(share * (1 + noise), (share + probability()) / 2);
    }

    /** Where a falling function passes through 0, or the end of the interval that is nearest to doing so. */
    static double crossing(UnivariateFunction falling, double low, double high, double tolerance) {
        double atLow = falling.value(low);
        double atHigh = falling.value(high);
        SolverChecks.finite("a tail", Math.abs(atLow - atHigh));
        if (atLow <= 0 || atHigh >= 0) {
            return atLow <= 0 ? low : high;
        }
        UnivariateFunction remembered = x -> x == low ? atLow : x == high ? atHigh : falling.value(x);
        return new BrentSolver(tolerance, 1e-15 * high, 0).solve(1000, remembered, low, high);
    }
}
