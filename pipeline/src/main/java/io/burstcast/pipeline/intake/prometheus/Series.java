package io.burstcast.pipeline.intake.prometheus;

import java.util.Map;

/** The samples of one series, in time order, without those that are no numbers. Times are epoch milliseconds. */
final class Series {
    final Map<String, String> labels;
    final long[] times;
    final double[] values;

    Series(Map<String, String> labels, long[] times, double[] values) {
        this.labels = labels;
        this.times = times;
        this.values = values;
    }

    long first() {
        return times[0];
    }

    long last() {
        return times[times.length - 1];
    }
}
