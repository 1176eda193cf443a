package io.burstcast.analytics.engine;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.AllowedSolution;
import org.apache.commons.math3.analysis.solvers.IllinoisSolver;

/**
 * Finds the largest factor on a queue's load at which an excess is not above 0.
 *
 * @param excess rises with the factor, about linearly in its logarithm, and is infinite in overload
 * @param load the load at a factor of 1
 * @param least the lowest factor to try
 * @param tolerance the relative width to which the answer is closed in on
 */
record LoadSearch(DoubleUnaryOperator excess, double load, double least, double tolerance) {
    private static final double HIGHEST_LOAD = 0.9999;
    private static final double LOWEST_LOAD = 1e-9;
    private static final double FAR = 1.5;
    private static final double NEAR = 1.03;

    /** Far more than even an excess that jumps needs. */
    private static final int MOST_STEPS = 1000;

    /** Over a rise this small, the excess is as good as linear. */
    private static final double STRAIGHT = 0.25;

    /** The answer on the side where the excess is not above 0; empty if there is none. */
    OptionalDouble fromScratch() {
        return from(1, FAR);
    }

    /** A guess within a few percent needs only two values, between which the answer is interpolated. A wild one is ignored. */
    OptionalDouble near(double guess) {
        return guess * load > LOWEST_LOAD && guess * load < 2
                ? from(Math.min(guess, HIGHEST_LOAD / load), NEAR)
                : fromScratch();
    }

    private OptionalDouble from(double start, double firstStride) {
        double most = HIGHEST_LOAD / load;
        double low = start;
        double atLow = excess.applyAsDouble(start);
        double high = start;
        double atHigh = atLow;
        for (double stride = firstStride; atHigh <= 0; stride *= stride) {
            if (high >= most) {
                return OptionalDouble.of(high);
            }
            low = high;
            atLow = atHigh;
            // Near saturation the wait explodes, so the last of the room is closed in on, not jumped to.
            high = Math.min(high * stride, high * load > 0.99 ? most : high + 0.8 * (most - high));
            atHigh = excess.applyAsDouble(high);
        }
        for (double stride = firstStride; atLow > 0; stride *= stride) {
            if (low <= least || low * load <= LOWEST_LOAD) {
                return OptionalDouble.empty();
            }
            high = low;
            atHigh = atLow;
            low = low > most ? most : Math.max(low / stride, LOWEST_LOAD / 2 / load);
            if (low < least) {
                return OptionalDouble.empty();
            }
            atLow = excess.applyAsDouble(low);
        }
        if (Double.isInfinite(atHigh)) {
            return OptionalDouble.of(low);
        }
        return OptionalDouble.of(close(low, atLow, high, atHigh, firstStride == NEAR));
    }

    /**
     * Closes a bracket in the logarithm of the factor, and returns its good end. If it may, it only interpolates where the excess is
     * straight within the bracket.
     */
    private double close(double from, double atFrom, double to, double atTo, boolean interpolates) {
        double low = Math.log(from);
        double high = Math.log(to);
        if (interpolates && high - low < 3 * Math.log(NEAR) - 1e-9 && atTo - atFrom < STRAIGHT) {
            return Math.exp(low + (high - low) * atFrom / (atFrom - atTo));
        }
        // Each value may cost a simulation, and those at the ends are known.
        UnivariateFunction known = x -> x == low ? atFrom : x == high ? atTo : excess.applyAsDouble(Math.exp(x));
        return Math.exp(new IllinoisSolver(tolerance).solve(MOST_STEPS, known, low, high, AllowedSolution.BELOW_SIDE));
    }
}
