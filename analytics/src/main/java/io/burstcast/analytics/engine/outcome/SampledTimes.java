package io.burstcast.analytics.engine.outcome;

import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.distribution.TimeDistribution;
import java.util.Arrays;

/** Weighted times in a histogram of 32 buckets to an octave, with their exact mean. Not thread-safe while it is filled. */
public final class SampledTimes implements TimeDistribution {
    /** A bucket is a double's exponent with the first five bits of its fraction. */
    private static final int DROPPED_BITS = 47;

    private static final int OCTAVE = 1 << (52 - DROPPED_BITS);

    /** Times this many octaves below the scale share one bucket. */
    private static final int OCTAVES_BELOW = 8;

    private final long lowest;

    /** Entry 0 holds the times that are 0. The array grows with the longest time. */
    private double[] weights = new double[2 * OCTAVES_BELOW * OCTAVE];

    private double total;
    private double sum;
    private double squares;
    private double longest;

    /** The scale is a short time that still matters, such as that between two departures from a full pool. */
    public SampledTimes(double scale) {
        lowest = Double.doubleToRawLongBits(Math.scalb(scale, -OCTAVES_BELOW)) >> DROPPED_BITS;
    }

    /** The time must not be below 0. */
    public void add(double seconds, double weight) {
        // Whether a request waits is luck, so there is no branch on it. The bits of a time
        // above 0 are a number above 0.
        int bucket = bucketOf(seconds) * (int) (-Double.doubleToRawLongBits(seconds + 0.0) >>> 63);
        reach(bucket);
        weights[bucket] += weight;
        total += weight;
        sum += seconds * weight;
        squares += seconds * seconds * weight;
        longest = seconds > longest ? seconds : longest;
    }

    /** The other must have the same scale. */
    public void addAll(SampledTimes other) {
        reach(other.weights.length - 1);
        for (int bucket = 0; bucket < other.weights.length; bucket++) {
            weights[bucket] += other.weights[bucket];
        }
        total += other.total;
        sum += other.sum;
        squares += other.squares;
        longest = Math.max(longest, other.longest);
    }

    private int bucketOf(double seconds) {
        return Math.max(1, (int) ((Double.doubleToRawLongBits(seconds) >> DROPPED_BITS) - lowest));
    }

    private void reach(int bucket) {
        if (bucket >= weights.length) {
            weights = Arrays.copyOf(weights, bucket + 4 * OCTAVE);
        }
    }

    /** Times are taken to lie evenly within a bucket, and the last bucket ends at the longest. */
    private double end(int bucket) {
        return bucket == 0 ? 0 : Math.min(longest, Double.longBitsToDouble((lowest + bucket + 1) << DROPPED_BITS));
    }

    /** The sum of the weights. */
    public double count() {
        return total;
    }

    @Override
    public double probability() {
        return sum == 0 ? 0 : Math.max(0, 1 - weights[0] / total);
    }

    @Override
    public double mean() {
        return sum == 0 ? 0 : sum / total;
    }

    public double meanSquare() {
        return sum == 0 ? 0 : squares / total;
    }

    @Override
    public double tail(double seconds) {
        if (seconds <= 0 || seconds >= longest) {
            return seconds < 0 ? 1 : seconds == 0 ? probability() : 0;
        }
        int own = bucketOf(seconds);
        double above = weights[own] * (end(own) - seconds) / (end(own) - end(own - 1));
        for (int bucket = bucketOf(longest); bucket > own; bucket--) {
            above += weights[bucket];
        }
        return Math.min(1, above / total);
    }

    @Override
    public double quantile(double p) {
        double allowed = (1 - p) * total;
        for (int bucket = bucketOf(longest); bucket > 0; bucket--) {
            if (weights[bucket] > allowed * (1 + 1e-9)) {
                return end(bucket) - (end(bucket) - end(bucket - 1)) * Math.max(0, allowed) / weights[bucket];
            }
            allowed = Math.max(0, allowed - weights[bucket]);
        }
        return 0;
    }

    /** The same with all its moments and its transform. */
    public TabulatedDelay toTable() {
        double[] times = new double[bucketOf(longest) + 1];
        Arrays.setAll(times, this::end);
        return TabulatedDelay.ofMasses(times, Arrays.copyOf(weights, times.length));
    }
}
