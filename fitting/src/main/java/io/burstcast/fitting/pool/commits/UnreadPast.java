package io.burstcast.fitting.pool.commits;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A few samples of a partition from before the window, for a group whose backlog reaches back that far. */
final class UnreadPast {
    /** Each group that lags this far needs one at a time. */
    private static final int SAMPLES = 64;

    private final Map<Long, Sample> samples = new LinkedHashMap<>();

    private record Sample(long asked, long found, long time, double density) {}

    /**
     * Notes what a read from an offset gave.
     *
     * @param found the offset of the first record, which lies further on if those before it were deleted
     * @param density records per offset from there on
     */
    void note(long asked, long found, long time, double density) {
        samples.remove(asked);
        samples.put(asked, new Sample(asked, found, time, density));
        if (samples.size() > SAMPLES) {
            samples.remove(samples.keySet().iterator().next());
        }
    }

    void clear() {
        samples.clear();
    }

    /** An estimate of the records between two offsets. Without a sample, each offset is a record. */
    long count(long from, long until) {
        return nearest(from)
                .map(sample -> Math.round(sample.density * Math.max(0, until - Math.max(from, gapEnd(sample, from)))))
                .orElse(until - from);
    }

    private static long gapEnd(Sample sample, long offset) {
        return offset >= sample.asked ? sample.found : offset;
    }

    /** The time at the nearest sample, or NaN without one. */
    double time(long offset) {
        return nearest(offset).map(sample -> (double) sample.time).orElse(Double.NaN);
    }

    private Optional<Sample> nearest(long offset) {
        return samples.values().stream().min(Comparator.comparingLong(sample -> Math.abs(sample.asked - offset)));
    }
}
