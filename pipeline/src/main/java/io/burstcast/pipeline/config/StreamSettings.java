package io.burstcast.pipeline.config;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What can be set for each stream.
 *
 * @param service null takes the service times that the arrivals carry, or that their response times show
 * @param ahead the lengths of the stretches to forecast, shortest first
 * @param zone whose clock the daily and weekly cycle follows
 * @param source what the stream's source says of it
 */
public record StreamSettings(
        Duration window,
        Duration step,
        Duration grace,
        @Nullable ServiceTime service,
        PoolSettings pool,
        ModelKind model,
        @Nullable Target target,
        List<Duration> ahead,
        ZoneId zone,
        SourceFacts source) {
    private static final List<Duration> USUAL_AHEAD = List.of(Duration.ofMinutes(5), Duration.ofHours(1));

    /** Each stretch adds eleven series to a stream. */
    private static final int MOST_STRETCHES = 6;

    static final StreamSettings DEFAULT = new StreamSettings(
            Duration.ofMinutes(15),
            Duration.ofSeconds(10),
            Duration.ofSeconds(5),
            null,
            PoolSettings.UNKNOWN,
            ModelKind.AUTO,
            null);

    /** For a source that says nothing. */
    public StreamSettings(
            Duration window,
            Duration step,
            Duration grace,
            @Nullable ServiceTime service,
            PoolSettings pool,
            ModelKind model,
            @Nullable Target target,
            List<Duration> ahead,
            ZoneId zone) {
        this(window, step, grace, service, pool, model, target, ahead, zone, SourceFacts.NONE);
    }

    /** With the usual forecasts, and a cycle that follows UTC. */
    public StreamSettings(
            Duration window,
            Duration step,
            Duration grace,
            @Nullable ServiceTime service,
            PoolSettings pool,
            ModelKind model,
            @Nullable Target target) {
        this(window, step, grace, service, pool, model, target, USUAL_AHEAD, ZoneOffset.UTC);
    }

    /** For a known number of servers. */
    public StreamSettings(
            Duration window,
            Duration step,
            Duration grace,
            @Nullable ServiceTime service,
            int servers,
            ModelKind model,
            @Nullable Target target) {
        this(window, step, grace, service, new PoolSettings(servers, null), model, target);
    }

    /** The servers that are given, or 1. */
    public int servers() {
        return tracker().servers();
    }

    /** A setting that a word such as {@code auto} or {@code none} leaves without a value. */
    private static <T> @Nullable T unless(
            SettingEntries entries, String key, String word, Function<String, T> parser, @Nullable T fallback) {
        boolean given = entries.has(key);
        T value = entries.find(key, text -> text.equals(word) ? null : parser.apply(text));
        return given ? value : fallback;
    }

    private static List<Duration> stretches(String text) {
        List<Duration> lengths = text.equals("none")
                ? List.of()
                : Arrays.stream(text.split(",", -1))
                        .map(String::strip)
                        .map(SettingParsers.duration("1s", "7d"))
                        .map(length -> length.truncatedTo(ChronoUnit.MILLIS))
                        .distinct()
                        .sorted()
                        .toList();
        if (lengths.size() > MOST_STRETCHES) {
            throw new IllegalArgumentException(
                    "at most " + MOST_STRETCHES + " stretches can be forecast, not " + lengths.size());
        }
        return lengths;
    }

    /** Reads the keys under the prefix, and keeps this one's value for each that is absent. */
    StreamSettings overridden(SettingEntries entries, String prefix) {
        Duration newWindow = entries.get(prefix + "window", SettingParsers.duration("1s", "31d"), window);
        Duration newStep = entries.get(prefix + "step", SettingParsers.duration("100ms", "1d"), step);
        if (newStep.compareTo(newWindow) > 0) {
            throw new IllegalArgumentException(prefix + "step (" + Durations.spec(newStep.toNanos() / 1e9)
                    + ") must not be longer than the window (" + Durations.spec(newWindow.toNanos() / 1e9) + ")");
        }
        Target newTarget = entries.find(prefix + "target", Target::parse);
        boolean serviceGiven = entries.has(prefix + "service");
        ServiceTime newService =
                entries.find(prefix + "service", text -> text.equals("measured") ? null : ServiceTime.parse(text));
        StreamSettings settings = new StreamSettings(
                newWindow,
                newStep,
                entries.get(prefix + "grace", SettingParsers.duration("0s", "1d"), grace),
                serviceGiven ? newService : service,
                new PoolSettings(
                        unless(
                                entries,
                                prefix + "servers",
                                "auto",
                                SettingParsers.integer(1, ServerLimit.MOST),
                                pool.servers()),
                        unless(entries, prefix + "routing", "auto", Routing::parse, pool.routing()),
                        unless(
                                entries,
                                prefix + "capacity",
                                "none",
                                SettingParsers.integer(1, QueueSpec.MAX_CAPACITY),
                                pool.capacity()),
                        unless(entries, prefix + "timeout", "none", Durations::parseSeconds, pool.timeout())),
                entries.get(prefix + "model", ModelKind::parse, model),
                newTarget == null ? target : newTarget,
                entries.get(prefix + "ahead", StreamSettings::stretches, ahead),
                entries.get(
                        prefix + "zone",
                        SettingParsers::zone,
                        entries.has("record.zone") && prefix.isEmpty()
                                ? entries.peek("record.zone", SettingParsers::zone)
                                : zone));
        // The tracker has rules of its own, which should fail now and not at a stream's first record.
        TrackerSettings unused = settings.tracker();
        return settings;
    }

    /** The same, with the service time left open. */
    public StreamSettings withoutService() {
        return new StreamSettings(window, step, grace, null, pool, model, target, ahead, zone, source);
    }

    StreamSettings knowing(SourceFacts facts) {
        PoolSettings known =
                forecast().knowing(facts.servers(), facts.caveats()).pool();
        return new StreamSettings(window, step, grace, service, known, model, target, ahead, zone, facts);
    }

    /** The part that decides what a stream's state holds. */
    public TrackerSettings tracker() {
        return new TrackerSettings(
                window.toNanos(),
                step.toNanos(),
                service,
                pool,
                zone,
                forecast().isReconstructed());
    }

    /** The part that decides what is predicted from that state. */
    public ForecastSettings forecast() {
        return new ForecastSettings(model, service, pool, target, source.caveats());
    }
}
