package io.burstcast.pipeline.intake.prometheus;

import io.burstcast.fitting.traffic.counted.CountedInterval;
import io.burstcast.ingest.Limits;
import io.burstcast.pipeline.config.PrometheusSettings;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads what was counted in each scrape interval, stream by stream. Times are epoch milliseconds. */
final class Scrapes {
    /** One query covers at most this, which keeps its reply small. */
    private static final long STRETCH = Duration.ofMinutes(30).toMillis();

    /** A target whose last sample is older than this, or than two intervals, is taken to be gone, and is not waited for. */
    private static final long STRAGGLER = Duration.ofMinutes(1).toMillis();

    /** What is known of all of them has to fit in one Kafka record, the poller's bookmark. */
    private static final int MOST_STREAMS = 1000;

    private static final Pattern SELECTOR =
            Pattern.compile("([a-zA-Z_:][\\w:]*)\\s*(\\{(?:[^{}\"]|\"(?:[^\"\\\\]|\\\\.)*+\")*+})?");

    private final PrometheusSettings server;
    private final PrometheusApi api;
    private final String counter;
    private final @Nullable String buckets;
    private final @Nullable String sum;
    private final double secondsPerUnit;

    /**
     * @param end of the last interval, which is where the next stretch starts
     * @param step the scrape interval, or 0 if there are no new samples
     * @param silent whether the stretch reaches the present, and no target has a recent sample
     * @param warnings the server's own, which mean that series may be missing
     */
    record Stretch(
            Map<String, List<CountedInterval>> streams, long end, long step, boolean silent, Set<String> warnings) {}

    Scrapes(PrometheusSettings server) {
        this.server = server;
        api = new PrometheusApi(server);
        String latency = server.latency();
        String requests = server.requests();
        Matcher histogram = latency == null ? null : selector(latency);
        String name = histogram == null ? "" : histogram.group(1).replaceFirst("_(bucket|sum|count)$", "");
        String labels = histogram == null ? "" : Objects.requireNonNullElse(histogram.group(2), "");
        buckets = histogram == null ? null : name + "_bucket" + labels;
        sum = histogram == null ? null : name + "_sum" + labels;
        counter =
                requests == null ? name + "_count" + labels : selector(requests).group();
        secondsPerUnit =
                name.matches(".*_(milliseconds|millis|ms)") ? 1e-3 : name.matches(".*_(microseconds|us)") ? 1e-6 : 1;
    }

    private static Matcher selector(String text) {
        Matcher selector = SELECTOR.matcher(text);
        if (!selector.matches()) {
            throw new IllegalArgumentException(
                    "'" + text + "' is not a metric's name with any labels, such as"
                            + " http_requests_total{job=\"web\"}. Leave out rate() and sum(): the series are read as they are, and added up");
        }
        return selector;
    }

    String counter() {
        return counter;
    }

    /**
     * The whole intervals of the next stretch.
     *
     * @param aligned whether {@code from} is the end of an interval that was read before
     * @param now the time up to which the server can have samples
     */
    Stretch read(long from, boolean aligned, long until, long now) {
        long to = Math.min(until, from + STRETCH);
        long lastSample = Math.min(now, to + ScrapeGrid.STALE);
        api.drainWarnings();
        List<Series> counters = requests(api.samples(counter, from - ScrapeGrid.STALE, lastSample));
        long step = ScrapeGrid.scrapeInterval(counters);
        long complete = Math.min(to, completeUntil(counters, step, now));
        boolean silent =
                lastSample == now && alive(counters, step, now).findAny().isEmpty();
        if (step == 0 || counters.stream().allMatch(series -> series.last() <= from)) {
            return new Stretch(Map.of(), Math.max(from, complete), 0, silent, api.drainWarnings());
        }
        long start = aligned ? from : from + Math.floorMod(longest(counters).last() - from, step);
        ScrapeGrid grid = new ScrapeGrid(start, step, (int) Math.max(0, (complete - start) / step));
        Map<String, List<CountedInterval>> streams = new TreeMap<>();
        if (grid.size() > 0) {
            count(counters, grid, lastSample).forEach((name, counts) -> streams.put(name, counts.intervals()));
        }
        return new Stretch(streams, grid.size() > 0 ? grid.end() : from, step, silent, api.drainWarnings());
    }

    private static Series longest(List<Series> counters) {
        return Collections.max(counters, Comparator.comparingInt(series -> series.times.length));
    }

    /** The time of the last sample of each target that is still there. */
    private static LongStream alive(List<Series> counters, long step, long now) {
        return counters.stream().mapToLong(Series::last).filter(last -> last > now - Math.max(STRAGGLER, 2 * step));
    }

    /**
     * An interval is complete once every target that is still there has been scraped after its end. If none is, the server may only
     * be behind, as one that is fed by remote write can be, so its silence is believed only once it is stale.
     */
    private static long completeUntil(List<Series> counters, long step, long now) {
        return alive(counters, step, now)
                .min()
                .orElseGet(() -> counters.stream().mapToLong(Series::last).reduce(now - ScrapeGrid.STALE, Math::max));
    }

    /** The buckets of a histogram overlap, and only the widest counts each request once. */
    private List<Series> requests(List<Series> selected) {
        List<Series> once = selected.stream()
                .filter(series -> series.labels.getOrDefault("le", "+Inf").equals("+Inf"))
                .toList();
        if (once.isEmpty() && !selected.isEmpty()) {
            throw new IllegalArgumentException(
                    counter + " selects buckets of a histogram, but not le=\"+Inf\", which counts all requests");
        }
        for (Series series : once) {
            long falls = IntStream.range(1, series.values.length)
                    .filter(i -> series.values[i] < series.values[i - 1])
                    .count();
            if (falls >= 5 && 5 * falls > series.values.length) {
                throw new IllegalArgumentException(
                        counter + " often falls, so it is a gauge or a rate, and not a counter of requests");
            }
        }
        return once;
    }

    private Map<String, StreamCounts> count(List<Series> counters, ScrapeGrid grid, long lastSample) {
        Map<String, StreamCounts> streams = new HashMap<>();
        counters.forEach(series -> streams.computeIfAbsent(stream(series), name -> new StreamCounts(grid))
                .addRequests(series));
        if (streams.size() > MOST_STREAMS) {
            throw new IllegalArgumentException("the label " + server.label() + " makes " + streams.size()
                    + " streams, and the limit is " + MOST_STREAMS);
        }
        if (buckets != null && sum != null) {
            long from = grid.start() - ScrapeGrid.STALE;
            for (Series bucket : api.samples(buckets, from, lastSample)) {
                of(bucket, streams).forEach(counts -> counts.addBucket(bucket, edge(bucket)));
            }
            for (Series total : api.samples(sum, from, lastSample)) {
                of(total, streams).forEach(counts -> counts.addSum(total, secondsPerUnit));
            }
        }
        String replicas = server.replicas();
        if (replicas != null) {
            for (Series count : api.evaluate(replicas, grid.startOf(1), grid.end(), grid.step())) {
                of(count, streams).forEach(counts -> counts.addServers(count));
            }
        }
        return streams;
    }

    /** A series belongs to the stream that it names. If it names none, it belongs to all. */
    private Stream<StreamCounts> of(Series series, Map<String, StreamCounts> streams) {
        String label = server.label();
        return label == null || !series.labels.containsKey(label)
                ? streams.values().stream()
                : Stream.ofNullable(streams.get(stream(series)));
    }

    private double edge(Series bucket) {
        String edge = bucket.labels.getOrDefault("le", "");
        try {
            return edge.equals("+Inf") ? Double.POSITIVE_INFINITY : Double.parseDouble(edge) * secondsPerUnit;
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(buckets + " has a series without a number in its label le", e);
        }
    }

    private String stream(Series series) {
        String label = server.label();
        String name = label == null ? "default" : series.labels.getOrDefault(label, "default");
        if (!Limits.isStreamName(name)) {
            throw new IllegalArgumentException(
                    "a value of the label " + label + " is too long for a stream's name, or holds a control character");
        }
        return name;
    }
}
