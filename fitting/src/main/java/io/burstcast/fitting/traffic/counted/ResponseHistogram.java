package io.burstcast.fitting.traffic.counted;

import java.util.Arrays;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** The response times of one interval, as counts in buckets and their sum. */
public final class ResponseHistogram {
    /** The first bucket has no lower edge and the last no upper one. Each is taken to span this factor, unless the sum says more. */
    private static final double OPEN_SPAN = 4;

    /** At this tilt nearly all of a bucket's values lie at one of its edges. */
    private static final double MOST_TILT = 6;

    /** How far a bucket's times lean towards its fuller neighbour. With none, a p99 comes out a quarter too long. */
    private static final double SLOPE = 0.3;

    private final double[] bounds;
    private final double[] counts;
    private final double total;
    private final double sum;
    private final double[] slopes;

    /**
     * @param bounds the upper edges in seconds, positive and rising
     * @param counts of each bucket alone, and then of those above the last edge. They need not be whole, nor all be zero
     * @param sum of all the times, or NaN
     */
    public ResponseHistogram(double[] bounds, double[] counts, double sum) {
        this.bounds = bounds.clone();
        this.counts = counts.clone();
        this.total = Arrays.stream(counts).sum();
        this.sum = sum;
        if (bounds.length == 0 || counts.length != bounds.length + 1 || !(total > 0)) {
            throw new IllegalArgumentException(
                    "a histogram needs an edge, a count for each bucket, and an observation");
        }
        slopes = new double[counts.length];
        Arrays.setAll(slopes, bucket -> SLOPE * Math.log(density(bucket + 1) / density(bucket - 1)));
    }

    /** Per unit of the time's logarithm. Half an observation keeps an empty bucket from having none. */
    private double density(int bucket) {
        return bucket < 0 || bucket >= counts.length
                ? 0.5
                : 0.5 + counts[bucket] / Math.log(high(bucket) / low(bucket));
    }

    private double low(int bucket) {
        return bucket == 0 ? bounds[0] / OPEN_SPAN : bounds[bucket - 1];
    }

    private double high(int bucket) {
        return bucket == bounds.length ? low(bucket) * OPEN_SPAN : bounds[bucket];
    }

    /** The mean time: exact where there is a sum. */
    double mean() {
        return sum > 0 ? sum / total : Arrays.stream(times(100)).average().orElseThrow();
    }

    /**
     * So many times in rising order, which fall into the buckets in the counted shares. Within a bucket they lean, on a logarithmic
     * scale, towards its fuller neighbour. All are then tilted towards one edge until their mean is that of the sum.
     */
    double[] times(int n) {
        int[] ends = new int[counts.length];
        double below = 0;
        for (int bucket = 0; bucket < counts.length; bucket++) {
            below += counts[bucket];
            ends[bucket] = (int) Math.round(n * below / total);
        }
        double wanted = n * sum / total;
        double[] times = spread(ends, sum > 0 ? tilt(ends, wanted) : 0);
        int open = ends[bounds.length - 1];
        double lacking = wanted - Arrays.stream(times).sum();
        for (int i = open; i < n && lacking > 0; i++) {
            times[i] += lacking / (n - open);
        }
        // Times far below the first edge are still too long at the utmost tilt.
        double first = Arrays.stream(times, 0, ends[0]).sum();
        for (int i = 0; i < ends[0] && lacking < 0 && -lacking < first; i++) {
            times[i] *= 1 + lacking / first;
        }
        return times;
    }

    private double tilt(int[] ends, double wanted) {
        UnivariateFunction excess = tilt -> {
            double all = 0;
            for (int bucket = 0, from = 0; bucket < ends.length; from = ends[bucket++]) {
                // The mean of a full bucket is had from a few of its values.
                int probes = Math.min(32, ends[bucket] - from);
                for (int i = 0; i < probes; i++) {
                    all += time(bucket, (i + 0.5) / probes, tilt) * (ends[bucket] - from) / probes;
                }
            }
            return all - wanted;
        };
        if (excess.value(-MOST_TILT) >= 0) {
            return -MOST_TILT;
        }
        return excess.value(MOST_TILT) <= 0
                ? MOST_TILT
                : new BrentSolver(1e-4).solve(100, excess, -MOST_TILT, MOST_TILT);
    }

    private double[] spread(int[] ends, double tilt) {
        double[] times = new double[ends[ends.length - 1]];
        for (int bucket = 0, from = 0; bucket < ends.length; from = ends[bucket++]) {
            for (int i = from; i < ends[bucket]; i++) {
                times[i] = time(bucket, (i - from + 0.5) / (ends[bucket] - from), tilt);
            }
        }
        return times;
    }

    /** The time at a rank within a bucket. The tilt multiplies the odds of that rank by its exponential. */
    private double time(int bucket, double rank, double tilt) {
        double odds = rank / (1 - rank) * Math.exp(tilt + slopes[bucket]);
        return low(bucket) * Math.pow(high(bucket) / low(bucket), odds / (1 + odds));
    }

    /** How unlike these times are: the differences of the shares below each edge, plus the logarithm of the ratio of the means. */
    double distance(double[] times, double mean) {
        int[] found = new int[counts.length];
        double all = 0;
        for (double time : times) {
            int at = Arrays.binarySearch(bounds, time);
            found[at < 0 ? -at - 1 : at]++;
            all += time;
        }
        double distance = Math.abs(Math.log(all / times.length / mean));
        double surplus = 0;
        for (int bucket = 0; bucket < bounds.length; bucket++) {
            surplus += (double) found[bucket] / times.length - counts[bucket] / total;
            // Each edge counts by the span that it stands for, so that finer buckets do not make for a larger distance.
            double span = bucket + 1 < bounds.length ? bounds[bucket + 1] / bounds[bucket] : 2;
            distance += Math.abs(surplus) * Math.log(span);
        }
        return distance;
    }
}
