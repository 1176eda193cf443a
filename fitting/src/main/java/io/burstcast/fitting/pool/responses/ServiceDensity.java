package io.burstcast.fitting.pool.responses;

import java.util.stream.IntStream;

/**
 * A histogram of supposed service times as a probability density, by which rival queues are compared.
 *
 * <p>Given the arrivals, a first-come-first-served queue turns service times into ends one for one, by adding a start that
 * depends only on earlier requests. The likelihood of the ends is therefore the product of the densities of the service times
 * that the queue implies. The true queue makes those times the most concentrated: too few servers scatter them below zero, and
 * too many leave waits in them.
 */
final class ServiceDensity {
    /** Four buckets to a doubling are fine enough to tell neighbouring pools apart, and a hundred requests fill them. */
    private static final int SHIFT = 50;

    private static final int EACH_SIDE = 160;

    /** The buckets before this one, on the lower side, reach one unit below the origin, which is only noise. */
    private static final int FIRST_NEGATIVE = EACH_SIDE + 4;

    /** An empty bucket counts as holding this many, so that one stray request costs a queue about 12 units and no more. */
    private static final double UNSEEN = 0.05;

    /**
     * Disorder in the log makes some times negative: 3% on a real nginx that takes its servers in turn. A queue that needs more
     * than this share gets no credit for the rest.
     */
    private static final double MOST_NEGATIVE = 0.04;

    private final double unit;
    private final long base;

    /** The time from which the buckets widen in both directions. */
    private final double origin;

    private final double[] densities = new double[2 * EACH_SIDE];
    private final double[] logs = new double[2 * EACH_SIDE];
    private double logLikelihood;

    /** Differences below {@code unit} seconds are taken for noise. */
    ServiceDensity(double[] times, double unit) {
        this.unit = Math.scalb(1.0, Math.getExponent(unit) + 1);
        base = Double.doubleToRawLongBits(this.unit) >> SHIFT;
        origin = originOf(times) - unit / 16;
        int[] counts = new int[2 * EACH_SIDE];
        int negative = 0;
        for (double time : times) {
            int bucket = bucket(time);
            counts[bucket]++;
            negative += bucket >= FIRST_NEGATIVE ? 1 : 0;
        }
        double credit = Math.min(1, MOST_NEGATIVE * times.length / Math.max(1, negative));
        for (int bucket = 0; bucket < counts.length; bucket++) {
            int step = bucket % EACH_SIDE;
            double width = Double.longBitsToDouble((base + step + 1) << SHIFT)
                    - Double.longBitsToDouble((base + step) << SHIFT);
            densities[bucket] =
                    Math.max(UNSEEN, counts[bucket] * (bucket >= FIRST_NEGATIVE ? credit : 1)) / (times.length * width);
            logs[bucket] = Math.log(densities[bucket]);
            logLikelihood += counts[bucket] * logs[bucket];
        }
    }

    /**
     * Zero, unless the times are nearly all equal. Buckets that widen from zero would then be far wider than their spread, and a
     * wrong pool with shorter times would look the more concentrated. Quartiles of 128 of the times are enough to tell.
     */
    private static double originOf(double[] times) {
        double[] some = IntStream.range(0, 128)
                .mapToDouble(i -> times[(int) ((long) i * times.length / 128)])
                .sorted()
                .toArray();
        return Math.max(0, some[64] - 3 * (some[96] - some[32]));
    }

    private int bucket(double time) {
        long step = (Double.doubleToRawLongBits(Math.abs(time - origin) + unit) >> SHIFT) - base;
        return (int) Math.min(EACH_SIDE - 1, step) + (time < origin ? EACH_SIDE : 0);
    }

    double at(double time) {
        return densities[bucket(time)];
    }

    double logAt(double time) {
        return logs[bucket(time)];
    }

    /** Of the times that it was made from. */
    double logLikelihood() {
        return logLikelihood;
    }
}
