package io.burstcast.pipeline.intake.prometheus;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Equal intervals, which follow the scrapes of one target. Times are epoch milliseconds.
 *
 * @param start of the first
 */
record ScrapeGrid(long start, long step, int size) {
    /** Prometheus itself takes a series for gone after this long without a sample. What it counted meanwhile has no time. */
    static final long STALE = Duration.ofMinutes(5).toMillis();

    /** The usual time between two samples, or 0 if no series has two. Where targets differ, it is that of the slowest. */
    static long scrapeInterval(List<Series> all) {
        int most = all.stream().mapToInt(series -> series.times.length).max().orElse(0);
        long slowest = 0;
        for (Series series : all) {
            // A series that has just begun, or that mostly fails, says little.
            if (series.times.length >= Math.max(2, Math.min(5, most))) {
                long[] gaps = IntStream.range(1, series.times.length)
                        .mapToLong(i -> series.times[i] - series.times[i - 1])
                        .sorted()
                        .toArray();
                slowest = Math.max(slowest, gaps[(gaps.length - 1) / 2]);
            }
        }
        // Scrapes are late by some milliseconds, and their intervals are whole tenths of a second.
        return slowest == 0 ? 0 : Math.max(1, Math.round(slowest / 100.0)) * 100;
    }

    long end() {
        return startOf(size);
    }

    long startOf(int interval) {
        return start + interval * step;
    }

    /**
     * Adds what a counter gained to each interval. A gain between two samples is shared out by time, which is exact for the target
     * that the grid follows, and smooths the others by up to one interval. A counter that fell was reset, and gained its whole value.
     */
    void addGains(Series counter, double[] into) {
        for (int i = 1; i < counter.times.length; i++) {
            long from = counter.times[i - 1];
            long to = counter.times[i];
            double gain = counter.values[i] - (counter.values[i] < counter.values[i - 1] ? 0 : counter.values[i - 1]);
            for (int interval = (int) Math.max(0, (from - start) / step);
                    interval < size && startOf(interval) < to && to - from <= STALE;
                    interval++) {
                long overlap = Math.min(to, startOf(interval + 1)) - Math.max(from, startOf(interval));
                into[interval] += overlap > 0 ? gain * (double) overlap / (double) (to - from) : 0;
            }
        }
    }
}
