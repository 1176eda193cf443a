package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.ingest.summary.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * The response times or the waits that some requests really met, in seconds.
 *
 * @param scale a factor on all values of the histogram
 * @param longest what none of them exceeded. A histogram alone would spread the last of them over its bucket
 */
public record SeenTimes(Histogram histogram, double scale, double longest) {
    static @Nullable SeenTimes of(Histogram histogram, double longest) {
        return histogram.count() == 0 ? null : new SeenTimes(histogram, 1, longest);
    }

    public double mean() {
        return Math.min(longest, scale * histogram.mean());
    }

    public double quantile(double p) {
        return Math.min(longest, scale * histogram.quantile(p));
    }

    public Wait summary() {
        return WaitStatistics.atMost(WaitStatistics.scaled(WaitStatistics.of(histogram), scale), longest);
    }
}
