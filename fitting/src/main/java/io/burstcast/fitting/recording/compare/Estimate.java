package io.burstcast.fitting.recording.compare;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The logarithm of a figure of one run, with its standard error.
 *
 * <p>Neighbouring requests wait alike, so the error comes from how {@value #BLOCKS} stretches of the run differ. For a percentile, that is the error of the
 * share above it, taken back through the distribution (Woodruff's method).
 */
record Estimate(double log, double error) {
    private static final int BLOCKS = 20;

    /** The standard errors that make evidence clear. Long bursts tie the stretches together, and at 2.5 unchanged runs failed 5 times in 100. */
    static final double CLEAR = 3;

    /** Between unchanged runs, a p99 varied about this many times as much as the mean. */
    private static final double TAIL_OVER_MEAN = 1.5;

    /** Of the values that are known. {@code share} is that above a percentile, or NaN for the mean. */
    static Estimate of(double[] values, double share) {
        double[] known = Arrays.stream(values).filter(value -> value >= 0).toArray();
        if (known.length < 2 * BLOCKS) {
            return new Estimate(Double.NaN, Double.NaN);
        }
        double whole = logOf(known, share);
        double level = Math.exp(whole);
        double[] parts = new double[BLOCKS];
        Arrays.setAll(
                parts,
                block -> Arrays.stream(known, block * known.length / BLOCKS, (block + 1) * known.length / BLOCKS)
                        .map(value -> Double.isNaN(share) ? value / level : value > level ? 1 : 0)
                        .average()
                        .orElseThrow());
        double error = Math.sqrt(StatUtils.variance(parts) / BLOCKS);
        if (Double.isNaN(share)) {
            return new Estimate(whole, error);
        }
        // One long burst can make a whole tail, and a run that happens to lack one does
        // not show that. So the error of the mean sets a floor.
        return new Estimate(
                whole,
                Math.max(
                        TAIL_OVER_MEAN * of(known, Double.NaN).error,
                        Math.max(
                                        logOf(known, Math.max(0, share - CLEAR * error)) - whole,
                                        whole - logOf(known, Math.min(0.999, share + CLEAR * error)))
                                / CLEAR));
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
