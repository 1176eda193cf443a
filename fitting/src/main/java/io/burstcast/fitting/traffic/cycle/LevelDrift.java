package io.burstcast.fitting.traffic.cycle;

import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.stat.descriptive.moment.Mean;

/**
 * How the level of traffic strays from its cycle, or from its mean if it has no cycle. The logarithm of their ratio is taken to be
 * an Ornstein-Uhlenbeck process, whose covariance at a lag of t seconds is {@code variance}·exp(−t/{@code memory}).
 */
public record LevelDrift(double variance, double memory) {
    /**
     * Until a stream has a past day, its level is taken to stray by 15% in an hour, and never to come back within a forecast's
     * reach. Less leaves the ranges of long stretches too narrow on the real traces.
     */
    public static final LevelDrift ASSUMED = new LevelDrift(1, 2 * 3600 / (0.15 * 0.15));

    /** The lags, in quarters of an hour, whose covariances fix the two values. A lag of 0 would include the bursts. */
    private static final int NEAR = 1;

    private static final int FAR = 8;

    /** Keeps the memory between 15 minutes and about two days where the covariances are noise. */
    private static final double LEAST_KEPT = 0.001;

    private static final double MOST_KEPT = 0.96;

    static LevelDrift of(List<Day> days, Function<Day, double[]> profile) {
        double[] logs = new double[days.size() * Day.SLOTS];
        double[] weights = new double[logs.length];
        int known = 0;
        for (int i = 0; i < days.size(); i++) {
            double[] expected = profile.apply(days.get(i));
            for (int slot = 0; slot < Day.SLOTS; slot++) {
                double count = days.get(i).count(slot);
                // A silent quarter is an outage or too sparse to show a level, and the busy ones matter most to a
                // queue.
                if (count > 0 && expected[slot] > 0) {
                    logs[i * Day.SLOTS + slot] = Math.log((count + 1) / (expected[slot] + 1));
                    weights[i * Day.SLOTS + slot] = Math.sqrt(expected[slot]);
                    known++;
                }
            }
        }
        if (known < Day.SLOTS / 2) {
            return ASSUMED;
        }
        double mean = new Mean().evaluate(logs, weights);
        double near = covariance(logs, weights, mean, NEAR);
        double kept = near > 0 ? covariance(logs, weights, mean, FAR) / near : 0;
        double memory = (FAR - NEAR) * Day.SLOT_SECONDS / -Math.log(Math.max(LEAST_KEPT, Math.min(MOST_KEPT, kept)));
        return new LevelDrift((float) (Math.max(0, near) * Math.exp(NEAR * Day.SLOT_SECONDS / memory)), (float) memory);
    }

    private static double covariance(double[] logs, double[] weights, double mean, int lag) {
        double sum = 0;
        double total = 0;
        for (int i = lag; i < logs.length; i++) {
            double weight = weights[i] * weights[i - lag];
            sum += weight * (logs[i] - mean) * (logs[i - lag] - mean);
            total += weight;
        }
        return total > 0 ? sum / total : 0;
    }

    /** The share of a departure from the usual level that is left after so many seconds. */
    public double kept(double seconds) {
        return Math.exp(-seconds / memory);
    }
}
