package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.distribution.TimeDistribution;
import java.util.HashMap;
import java.util.Map;

/** The part of each statistic of a wait that coarse bins hide, from the same traffic in fine bins and in coarse ones. Not thread-safe. */
final class HiddenWait {
    private final TimeDistribution fine;
    private final TimeDistribution coarse;
    private final Map<Double, Double> quantiles = new HashMap<>();

    HiddenWait(TimeDistribution fine, TimeDistribution coarse) {
        this.fine = fine;
        this.coarse = coarse;
    }

    private double ofMean() {
        return Math.max(0, fine.mean() - coarse.mean());
    }

    private double ofQuantile(double p) {
        return quantiles.computeIfAbsent(p, key -> Math.max(0, fine.quantile(p) - coarse.quantile(p)));
    }

    TimeDistribution addedTo(TimeDistribution seen) {
        return new TimeDistribution() {
            @Override
            public double probability() {
                return Math.max(seen.probability(), fine.probability());
            }

            @Override
            public double mean() {
                return seen.mean() + ofMean();
            }

            @Override
            public double tail(double seconds) {
                return seen.tail(seconds - ofMean());
            }

            @Override
            public double quantile(double p) {
                return seen.quantile(p) + ofQuantile(p);
            }

            @Override
            public double overshoot(double limit, double share) {
                double left = limit - ofQuantile(1 - share);
                return left < 0 ? 1 / share : seen.overshoot(left, share);
            }
        };
    }
}
