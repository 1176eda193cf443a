package io.burstcast.pipeline.intake.prometheus;

import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.traffic.counted.CountedInterval;
import io.burstcast.fitting.traffic.counted.ResponseHistogram;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.text.StatusText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Adds up the series of one stream on a grid. */
final class StreamCounts {
    /** Each request is reconstructed, and those of one interval are held at once. */
    private static final int MOST_IN_AN_INTERVAL = 1_000_000;

    /** The labels under which the common libraries and proxies put a response's status. */
    private static final List<String> STATUS_LABELS =
            List.of("code", "status", "status_code", "response_code", "http_response_status_code", "http_status_code");

    private final NavigableMap<Double, double[]> atMost = new TreeMap<>();
    private final Map<Map<String, String>, Set<Double>> edges = new HashMap<>();
    private final ScrapeGrid grid;
    private final double[] requests;
    private final double[] failed;
    private final double[] seconds;
    private final double[] servers;

    StreamCounts(ScrapeGrid grid) {
        this.grid = grid;
        requests = new double[grid.size()];
        failed = new double[grid.size()];
        seconds = new double[grid.size()];
        servers = new double[grid.size()];
    }

    void addRequests(Series counter) {
        grid.addGains(counter, requests);
        if (STATUS_LABELS.stream()
                .map(label -> counter.labels.getOrDefault(label, ""))
                .anyMatch(
                        status -> status.equalsIgnoreCase("5xx") || StatusText.of(status) != Completion.Fate.SERVED)) {
            grid.addGains(counter, failed);
        }
    }

    /** {@code edge} is the bucket's label {@code le}, in seconds. */
    void addBucket(Series bucket, double edge) {
        grid.addGains(bucket, atMost.computeIfAbsent(edge, key -> new double[grid.size()]));
        Map<String, String> histogram = new HashMap<>(bucket.labels);
        histogram.remove("le");
        edges.computeIfAbsent(histogram, key -> new HashSet<>()).add(edge);
    }

    void addSum(Series sum, double secondsPerUnit) {
        grid.addGains(
                new Series(
                        sum.labels,
                        sum.times,
                        Arrays.stream(sum.values)
                                .map(value -> value * secondsPerUnit)
                                .toArray()),
                seconds);
    }

    /** Its samples are at the ends of the intervals. */
    void addServers(Series count) {
        for (int i = 0; i < count.times.length; i++) {
            long interval = Math.round((double) (count.times[i] - grid.start()) / (double) grid.step()) - 1;
            if (interval >= 0 && interval < grid.size()) {
                servers[(int) interval] += count.values[i];
            }
        }
    }

    /** Each count is rounded up or down by chance, so that a slow stream keeps its rate, and a whole count stays as it is. */
    List<CountedInterval> intervals() {
        // Histograms with different buckets can be added only at the edges that they share.
        edges.values().forEach(atMost.keySet()::retainAll);
        List<CountedInterval> intervals = new ArrayList<>();
        for (int i = 0; i < grid.size(); i++) {
            if (requests[i] > MOST_IN_AN_INTERVAL) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT,
                        "the counter gains %,.0f between two scrapes, and the limit is %,d requests",
                        requests[i],
                        MOST_IN_AN_INTERVAL));
            } else if (servers[i] > ServerLimit.MOST) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT,
                        "the query of the replicas gives %,.0f, and the limit is %,d servers",
                        servers[i],
                        ServerLimit.MOST));
            }
            double chance = new SplittableRandom(grid.startOf(i)).nextDouble(1e-6, 1 - 1e-6);
            intervals.add(new CountedInterval(
                    TimeUnit.MILLISECONDS.toNanos(grid.startOf(i)),
                    TimeUnit.MILLISECONDS.toNanos(grid.startOf(i + 1)),
                    (int) Math.max(0, requests[i] + chance),
                    (int) Math.max(0, failed[i] + chance),
                    histogram(i),
                    servers[i] >= 0.5 ? Integer.valueOf((int) Math.round(servers[i])) : null));
        }
        return intervals;
    }

    private @Nullable ResponseHistogram histogram(int interval) {
        double[] all = atMost.get(Double.POSITIVE_INFINITY);
        NavigableMap<Double, double[]> finite = atMost.subMap(0.0, false, Double.POSITIVE_INFINITY, false);
        if (all == null || !(all[interval] > 0) || finite.isEmpty()) {
            return null;
        }
        double[] counts = new double[finite.size() + 1];
        double below = 0;
        int bucket = 0;
        for (double[] cumulative : finite.values()) {
            // A scrape need not see all buckets at one moment, so a higher one can have the lower count.
            counts[bucket] = Math.max(0, Math.min(cumulative[interval], all[interval]) - below);
            below += counts[bucket++];
        }
        counts[bucket] = Math.max(0, all[interval] - below);
        return new ResponseHistogram(
                finite.keySet().stream().mapToDouble(edge -> edge).toArray(),
                counts,
                seconds[interval] > 0 ? seconds[interval] : Double.NaN);
    }
}
