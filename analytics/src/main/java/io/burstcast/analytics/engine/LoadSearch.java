package io.burstcast.analytics.engine;

import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;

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
     * Closes a bracket by the Illinois method in the logarithm of the factor, and returns its good end. If it may, it stops once the
     * excess is straight within the bracket, and interpolates.
     */
    private double close(double from, double atFrom, double to, double atTo, boolean interpolates) {
        double[] ends = {Math.log(from), Math.log(to)};
        double[] excesses = {atFrom, atTo};
        double[] values = excesses.clone();
        int last = -1;
        for (int step = 0; ends[1] - ends[0] > tolerance; step++) {
            if (interpolates && ends[1] - ends[0] < 3 * Math.log(NEAR) - 1e-9 && excesses[1] - excesses[0] < STRAIGHT) {
                return Math.exp(ends[0] + (ends[1] - ends[0]) * excesses[0] / (excesses[0] - excesses[1]));
            }
            double share = step > 12 ? 0.5 : values[0] / (values[0] - values[1]);
            double margin = 0.45 * tolerance;
            double x = Math.max(ends[0] + margin, Math.min(ends[1] - margin, ends[0] + share * (ends[1] - ends[0])));
            double value = excess.applyAsDouble(Math.exp(x));
            int side = value > 0 ? 1 : 0;
            values[1 - side] /= side == last ? 2 : 1;
            ends[side] = x;
            values[side] = value;
            excesses[side] = value;
            last = side;
        }
        return Math.exp(ends[0]);
    }
}
