package io.burstcast.pipeline.intake.prometheus;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.traffic.counted.CountedInterval;
import io.burstcast.fitting.traffic.counted.Reconstruction;
import io.burstcast.pipeline.config.PrometheusSettings;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.intake.IntakeStatus;
import io.burstcast.pipeline.intake.Outbox;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Sends the requests of each scrape interval once it is complete, from one window back and through any restart. Of the instances
 * that share a cluster, one polls. The others learn of its streams from its bookmark, and take over once that stands still.
 */
public final class PrometheusPoller {
    static final long POLL_MILLIS = 5000;

    /** The service time is learnt from the intervals of this last stretch. */
    private static final Duration MEMORY = Duration.ofHours(1);

    /** A reply with a warning is asked for again for this long, in case the part that is missing comes back. */
    private static final long PATIENCE_MILLIS = 60_000;

    /** A bookmark that has not been renewed for this long has lost its writer. */
    private static final long ABANDONED_MILLIS = 45_000;

    /** After a longer absence, what is older than this is not caught up on. */
    private static final long CATCH_UP_MILLIS = Duration.ofDays(1).toMillis();

    private final Map<String, Reconstruction> reconstructions = new HashMap<>();
    private final Map<String, List<CountedInterval>> recent = new HashMap<>();
    private final Map<String, StreamFacts> facts = new TreeMap<>();
    private final Settings settings;
    private final PrometheusSettings server;
    private final Scrapes scrapes;
    private final Outbox outbox;
    private final IntakeStatus status;
    private final String instance;
    private long cursor;
    private boolean aligned;
    private boolean remembered;
    private boolean uncommitted;
    private long warnedSince;
    private long committedAt;

    /**
     * @param until the epoch milliseconds up to which the counts have been sent
     * @param aligned whether that is the time of a scrape
     * @param writer the instance that wrote it, and {@code written} when
     */
    record Position(
            int version, long until, boolean aligned, String writer, long written, Map<String, StreamFacts> streams) {
        static final int VERSION = 1;
    }

    /** {@code instance} tells this one from the others. */
    public PrometheusPoller(Settings settings, String instance, Outbox outbox, IntakeStatus status) {
        this.settings = settings;
        this.instance = instance;
        this.outbox = outbox;
        this.status = status;
        server = settings.prometheus().orElseThrow();
        scrapes = new Scrapes(server);
    }

    /** Refuses a query that can never work, without asking the server. */
    public static void check(PrometheusSettings server) {
        Scrapes unused = new Scrapes(server);
    }

    /** Takes up what is known of the streams, so that no report of theirs goes out without its caveats. */
    public void recall() {
        Position unused = bookmark();
    }

    private @Nullable Position bookmark() {
        Position last = outbox.bookmark(Position.class, Position.VERSION);
        facts.clear();
        if (last != null) {
            facts.putAll(last.streams);
            publishFacts();
        }
        return last;
    }

    private void publishFacts() {
        facts.forEach((stream, known) -> settings.learn(stream, known.source()));
    }

    /** Polls from the outbox's bookmark, until Kafka fails or another instance takes over. */
    public void run() throws InterruptedException {
        for (Position last = bookmark();
                last != null
                        && !last.writer.equals(instance)
                        && System.currentTimeMillis() - last.written < ABANDONED_MILLIS;
                last = bookmark()) {
            status.working();
            Thread.sleep(POLL_MILLIS);
        }
        outbox.claim();
        Position last = bookmark();
        long now = System.currentTimeMillis();
        cursor = last == null ? now - settings.longestWindow().toMillis() : Math.max(last.until, now - CATCH_UP_MILLIS);
        aligned = last != null && last.aligned && cursor == last.until;
        reconstructions.clear();
        recent.clear();
        remembered = false;
        while (true) {
            long before = cursor;
            fetch().ifPresent(this::send);
            // This also shows the other instances that this one is still there.
            if (uncommitted || System.currentTimeMillis() - committedAt > ABANDONED_MILLIS / 3) {
                commit();
            }
            boolean behind = cursor > before && System.currentTimeMillis() - cursor > 2 * ScrapeGrid.STALE;
            Thread.sleep(behind ? 0 : POLL_MILLIS);
        }
    }

    /** Reads the intervals before the cursor, only to learn from. */
    private void remember() {
        recent.clear();
        for (long from = cursor - MEMORY.toMillis(), before = Long.MIN_VALUE; from > before; ) {
            Scrapes.Stretch stretch = scrapes.read(from, false, cursor, System.currentTimeMillis());
            stretch.streams()
                    .forEach((name, more) -> recent.computeIfAbsent(name, key -> new ArrayList<>())
                            .addAll(more));
            before = from;
            from = stretch.end();
        }
        remembered = true;
    }

    /** The intervals after the cursor, unless they cannot be had now. */
    private Optional<Scrapes.Stretch> fetch() {
        long now = System.currentTimeMillis();
        Scrapes.Stretch stretch;
        try {
            if (!remembered) {
                remember();
            }
            stretch = scrapes.read(cursor, aligned, now, now);
        } catch (IllegalArgumentException e) {
            status.failing(String.valueOf(e.getMessage()));
            return Optional.empty();
        }
        warnedSince = stretch.warnings().isEmpty() ? 0 : warnedSince == 0 ? now : warnedSince;
        if (!stretch.warnings().isEmpty()) {
            status.failing("its reply may be incomplete: "
                    + stretch.warnings().iterator().next());
        } else if (stretch.silent()) {
            status.failing("it has no recent samples of " + scrapes.counter());
        } else {
            status.working();
        }
        return warnedSince != 0 && now - warnedSince < PATIENCE_MILLIS ? Optional.empty() : Optional.of(stretch);
    }

    private void send(Scrapes.Stretch stretch) {
        stretch.streams().forEach((name, intervals) -> learn(name, intervals));
        int size =
                stretch.streams().values().stream().mapToInt(List::size).max().orElse(0);
        for (int i = 0; i < size; i++) {
            sendInterval(stretch, i);
        }
        aligned = stretch.end() > cursor ? stretch.step() > 0 : aligned;
        cursor = stretch.end();
        forgetOld();
    }

    private void learn(String name, List<CountedInterval> intervals) {
        PoolSettings pool = settings.configured(name).pool();
        Routing routing = Objects.requireNonNullElse(pool.routing(), Routing.SHARED);
        StreamFacts known = facts.get(name);
        Reconstruction stream = reconstructions.get(name);
        if (stream == null || !stream.isFor(pool.servers(), routing)) {
            stream = new Reconstruction(pool.servers(), routing, known == null ? 0 : known.lastArrival());
            reconstructions.put(name, stream);
        }
        List<CountedInterval> all = recent.computeIfAbsent(name, key -> new ArrayList<>());
        all.addAll(intervals);
        stream.learn(all);
    }

    private void sendInterval(Scrapes.Stretch stretch, int index) {
        stretch.streams().forEach((name, intervals) -> {
            Reconstruction stream = Objects.requireNonNull(reconstructions.get(name));
            stream.next(intervals.get(index), request -> outbox.add(name, request));
            facts.put(name, StreamFacts.of(stream, server, stretch.step(), stretch.warnings()));
            cursor = TimeUnit.NANOSECONDS.toMillis(intervals.get(index).end());
            aligned = true;
        });
        uncommitted = true;
        if (System.currentTimeMillis() - committedAt > POLL_MILLIS / 5) {
            commit();
        }
    }

    private void forgetOld() {
        long oldest = TimeUnit.MILLISECONDS.toNanos(cursor) - MEMORY.toNanos();
        recent.values().forEach(intervals -> intervals.removeIf(each -> each.end() < oldest));
        recent.values().removeIf(List::isEmpty);
        reconstructions.keySet().retainAll(recent.keySet());
        long expired = oldest
                - settings.bounds().expiry().plus(settings.longestWindow()).toNanos();
        facts.entrySet()
                .removeIf(each ->
                        !recent.containsKey(each.getKey()) && each.getValue().lastArrival() < expired);
    }

    private void commit() {
        publishFacts();
        uncommitted = false;
        committedAt = System.currentTimeMillis();
        outbox.commit(new Position(Position.VERSION, cursor, aligned, instance, committedAt, facts));
    }
}
