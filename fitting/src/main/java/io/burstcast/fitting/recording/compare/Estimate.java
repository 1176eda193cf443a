package io.burstcast.fitting.recording.compare;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The logarithm of a figure of one run, with its standard error.
 *
 * <p>Neighbouring requests wait alike, so the error comes from leaving out each of {@value #BLOCKS} stretches in turn (the jackknife).
 */
record Estimate(double log, double error) {
    private static final int BLOCKS = 20;

    /** Student's t would put this at 1 in 100, one-sided. Long bursts tie the stretches together, which uses the rest of 5 in 100 up. */
    static final double CLEAR = 2.5;

    /** Of the values that are known. {@code share} is that above a percentile, or NaN for the mean. */
    static Estimate of(double[] values, double share) {
        double[] known = Arrays.stream(values).filter(value -> value >= 0).toArray();
        if (known.length < 2 * BLOCKS) {
            return new Estimate(Double.NaN, Double.NaN);
        }
        double[] without = new double[BLOCKS];
        Arrays.setAll(
                without,
                block -> logOf(
                        MathArrays.concatenate(
                                Arrays.copyOf(known, block * known.length / BLOCKS),
                                Arrays.copyOfRange(known, (block + 1) * known.length / BLOCKS, known.length)),
                        share));
        return new Estimate(logOf(known, share), Math.sqrt(StatUtils.populationVariance(without) * (BLOCKS - 1)));
    }

    /** A microsecond stands in for no time at all. */
    private static double logOf(double[] values, double share) {
        return Math.log(Math.max(
                1e-6, Double.isNaN(share) ? StatUtils.mean(values) : StatUtils.percentile(values, 100 * (1 - share))));
    }

    /** This figure over another. */
    Estimate over(Estimate other) {
        return new Estimate(log - other.log, Math.hypot(error, other.error));
    }

    boolean isClearlyAbove(double value) {
        return log - CLEAR * error > Math.log(value);
    }

    boolean isClearlyBelow(double value) {
        return log + CLEAR * error < Math.log(value);
    }
}
