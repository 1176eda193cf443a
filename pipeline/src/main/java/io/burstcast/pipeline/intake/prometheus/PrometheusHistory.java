package io.burstcast.pipeline.intake.prometheus;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.traffic.counted.CountedInterval;
import io.burstcast.fitting.traffic.counted.Reconstruction;
import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.config.PrometheusSettings;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** Reads a stretch of the past for a command, as a file of requests. */
public final class PrometheusHistory {
    /** Each takes some fifty bytes of a temporary file, and a search serves it a hundred times. */
    private static final long MOST_REQUESTS = 10_000_000;

    /** Prometheus keeps 15 days by default, and each half hour takes four queries. */
    private static final Duration LONGEST = Duration.ofDays(31);

    private final PrometheusSettings server;
    private final Map<String, List<CountedInterval>> streams = new TreeMap<>();
    private final Set<String> warnings = new TreeSet<>();
    private long step;
    private long requests;

    /** Fetches the counts, or throws an {@link IllegalArgumentException} that says why there are none to use. */
    public PrometheusHistory(PrometheusSettings server, Instant since, Instant until, Instant now) {
        this.server = server;
        if (!since.isBefore(until) || Duration.between(since, until).compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException(
                    "--since must be before --until and now, and by " + LONGEST.toDays() + " days at most");
        }
        Scrapes scrapes = new Scrapes(server);

        boolean aligned = false;
        for (long from = since.toEpochMilli(), before = Long.MIN_VALUE; from > before; ) {
            Scrapes.Stretch stretch = scrapes.read(from, aligned, until.toEpochMilli(), now.toEpochMilli());
            stretch.streams()
                    .forEach((name, more) -> streams.computeIfAbsent(name, key -> new ArrayList<>())
                            .addAll(more));
            requests += stretch.streams().values().stream()
                    .flatMap(List::stream)
                    .mapToLong(CountedInterval::requests)
                    .sum();
            if (requests > MOST_REQUESTS) {
                throw new IllegalArgumentException(String.format(
                        Locale.ROOT,
                        "%s counts more than the limit of %,d requests: give a later --since",
                        scrapes.counter(),
                        MOST_REQUESTS));
            }
            warnings.addAll(stretch.warnings());
            step = Math.max(step, stretch.step());
            aligned = stretch.step() > 0;
            before = from;
            from = stretch.end();
        }
        if (requests == 0) {
            throw new IllegalArgumentException(
                    server + (streams.isEmpty() ? " has no two samples of " : " shows no request in ")
                            + scrapes.counter() + " from " + since.truncatedTo(ChronoUnit.SECONDS) + " to "
                            + until.truncatedTo(ChronoUnit.SECONDS)
                            + (warnings.isEmpty()
                                    ? ""
                                    : ". It warns: " + warnings.iterator().next()));
        }
        streams.values().removeIf(intervals -> intervals.stream().allMatch(each -> each.requests() == 0));
    }

    /** How many requests were counted. */
    public long requests() {
        return requests;
    }

    /** Whether a histogram has counted any of the requests. */
    public boolean hasResponses() {
        return streams.values().stream().flatMap(List::stream).anyMatch(each -> each.responses() != null);
    }

    /** Reconstructs the requests of each stream in turn, on the pool as far as it is given, and tells what else is known of each. */
    public Map<String, StreamFacts> replay(PoolSettings pool, BiConsumer<String, Completion> sink) {
        Map<String, StreamFacts> facts = new TreeMap<>();
        streams.forEach((name, intervals) -> {
            Reconstruction stream =
                    new Reconstruction(pool.servers(), Objects.requireNonNullElse(pool.routing(), Routing.SHARED), 0);
            stream.learn(intervals);
            intervals.forEach(interval -> stream.next(interval, request -> sink.accept(name, request)));
            facts.put(name, StreamFacts.of(stream, server, step, warnings));
        });
        return facts;
    }
}
