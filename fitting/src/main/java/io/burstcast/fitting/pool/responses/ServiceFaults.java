package io.burstcast.fitting.pool.responses;

import org.apache.commons.math3.stat.descriptive.moment.Variance;

/**
 * What speaks against the service times that a pool implies. Under the true pool none is negative, and none depends on how full
 * the system was.
 *
 * @param negative the share of the requests that would have ended before they started, of those that it says waited
 * @param slowdown the typical service time in the fullest third of the arrivals over that in the emptiest third
 * @param certainty the logarithm of that ratio, in standard errors
 */
record ServiceFaults(double negative, double slowdown, double certainty) {
    /** Chance stays below this many standard errors, also when many samples are tested. */
    private static final double SIGNIFICANT = 4.5;

    /** Real workers slow down by some percent when their machine is busy, which a prediction can bear. */
    static final double TOLERABLE_SLOWDOWN = 1.35;

    private static final double TOLERABLE_NEGATIVE = 0.06;

    /** Added to the requests that waited, so that a handful cannot make a large share. */
    private static final int FEW = 100;

    /** The moments of some values' logarithms. A SummaryStatistics would take a second logarithm of each. */
    private static final class Logs {
        private final Variance variance = new Variance();
        private double sum;

        void add(double value) {
            double log = Math.log(value);
            variance.increment(log);
            sum += log;
        }

        double count() {
            return (double) variance.getN();
        }

        double mean() {
            return sum / count();
        }

        double varianceOfMean() {
            return variance.getResult() / count();
        }
    }

    static ServiceFaults of(PoolFit fit) {
        RequestSample sample = fit.sample;
        boolean[] certain = fit.certain();
        int low = RequestSample.countOfRank(sample.found, sample.size() / 3);
        int high = Math.max(low + 1, RequestSample.countOfRank(sample.found, 2 * sample.size() / 3));
        Logs empty = new Logs();
        Logs full = new Logs();
        int waited = 0;
        int negative = 0;
        for (int i = 0; i < certain.length; i++) {
            double service = fit.services[i];
            if (!certain[i]) {
                continue;
            }
            waited += sample.length(i) - service > fit.unit ? 1 : 0;
            if (service < -fit.unit) {
                negative++;
            } else if (sample.found[i] <= low || sample.found[i] >= high) {
                (sample.found[i] <= low ? empty : full).add(Math.max(0, service) + fit.unit);
            }
        }
        double rise = empty.count() < 2 || full.count() < 2 ? 0 : full.mean() - empty.mean();
        double error = Math.sqrt(full.varianceOfMean() + empty.varianceOfMean());
        return new ServiceFaults((double) negative / (waited + FEW), Math.exp(rise), error > 0 ? rise / error : 0);
    }

    /** Whether some other pool is worth a try. */
    boolean isSuspicious() {
        return Math.abs(certainty) > SIGNIFICANT || negative > TOLERABLE_NEGATIVE / 2;
    }

    boolean isDisordered() {
        return negative > TOLERABLE_NEGATIVE;
    }

    /** Whether predictions from this pool would mislead. */
    boolean isRefuted() {
        return isDisordered()
                || (Math.abs(certainty) > SIGNIFICANT && Math.max(slowdown, 1 / slowdown) > TOLERABLE_SLOWDOWN);
    }
}
