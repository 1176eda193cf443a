package io.burstcast.fitting.traffic.counted;

import org.jspecify.annotations.Nullable;

/**
 * The requests that ended between two readings of a counter.
 *
 * @param start in epoch nanoseconds, as is {@code end}
 * @param failed how many of the requests
 * @param responses null if there is no histogram, or it counted nothing
 * @param servers at the interval's end, if they were counted
 */
public record CountedInterval(
        long start,
        long end,
        int requests,
        int failed,
        @Nullable ResponseHistogram responses,
        @Nullable Integer servers) {
    double seconds() {
        return (end - start) / 1e9;
    }
}
