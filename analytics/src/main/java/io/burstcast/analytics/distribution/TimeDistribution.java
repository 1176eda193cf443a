package io.burstcast.analytics.distribution;

import io.burstcast.analytics.Wait;

/** The distribution of a wait or a response time, in seconds, however it was found. */
public interface TimeDistribution {
    /** The probability that the time is above 0. */
    double probability();

    double mean();

    /** The probability that the time is above {@code seconds}. */
    double tail(double seconds);

    /** The tail of a smooth distribution to about three digits, where that is quicker. */
    default double roughTail(double seconds) {
        return tail(seconds);
    }

    /** The shortest time that is not exceeded with probability p. Unless there is a better way, the tail is searched to 0.1%. */
    default double quantile(double p) {
        if (probability() <= 1 - p) {
            return 0;
        }
        double low = 0;
        double high = Math.max(Double.MIN_NORMAL, mean() / probability());
        while (tail(high) > 1 - p) {
            low = high;
            high *= 2;
        }
        return DelayLaw.crossing(time -> tail(time) - (1 - p), low, high, 1e-3);
    }

    /** A ratio that is above 1 just where more than this share exceeds the limit, and that grows with the excess. */
    default double overshoot(double limit, double share) {
        return tail(limit) / share;
    }

    /** The mean and the usual quantiles. */
    default Wait summary() {
        double p50 = quantile(0.5);
        double p90 = Math.max(p50, quantile(0.9));
        double p99 = Math.max(p90, quantile(0.99));
        return new Wait(probability(), mean(), p50, p90, p99, Math.max(p99, quantile(0.999)));
    }
}
