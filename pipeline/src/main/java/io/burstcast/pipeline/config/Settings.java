package io.burstcast.pipeline.config;

import io.burstcast.ingest.record.RecordMapping;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The service's whole configuration. {@code burstcast.reference.yml} describes every key. Only the settings of streams can change, through a {@link SettingsWatcher} or {@link #learn}. */
public final class Settings {
    /** The attribute of a span that tells sources apart where spans are received, unless {@code by} names others. */
    public static final String ROUTE = "http.route";

    static final String FILE_VARIABLE = "BURSTCAST_CONFIG";

    private final KafkaSettings kafka;
    private final HttpSettings http;
    private final Bounds bounds;
    private final Path dataDir;
    private final Metrics metrics;
    private final RecordMapping mapping;

    /** Where these settings came from, and the text of those that only a restart can change. */
    final SettingSources sources;

    final Map<String, String> fixed;

    private final List<Watch> watches;
    private final Pattern watched;
    private final Pattern watchable;
    private final WatchedGroups groups;
    private final boolean receives;
    private final List<Path> followed;
    private final @Nullable PrometheusSettings prometheus;
    private final Map<String, SourceFacts> learnt = new ConcurrentHashMap<>();

    private final AtomicInteger revision = new AtomicInteger();
    private volatile StreamRules streams;

    private enum Metrics {
        ALL,
        ALERTS
    }

    Settings(SettingSources sources) throws IOException {
        this.sources = sources;
        SettingEntries entries = sources.entries();
        receives = entries.has("receive") && entries.peek("receive", SettingParsers::flag);
        if (receives) {
            // Each instance of a service exports its spans every 5 s, a Collector batches them again, and both retry.
            entries.addDefault("grace", "30s");
            entries.addDefault("by", ROUTE);
        }
        streams = StreamRules.read(entries);
        fixed = entries.unread();
        kafka = KafkaSettings.read(entries);
        http = HttpSettings.read(entries);
        bounds = Bounds.read(entries);
        dataDir = entries.get("data-dir", Path::of, Path.of("burstcast-data"));
        metrics = entries.get("metrics", SettingParsers.oneOf(Metrics.class), Metrics.ALL);
        entries.find("receive", SettingParsers::flag);
        followed = followed(entries);
        prometheus = PrometheusSettings.read(entries);
        List<String> named = new ArrayList<>();
        List<Watch> topics = new ArrayList<>();
        for (int index = 0; entries.hasSection("watch." + index); index++) {
            String item = "watch." + index;
            String group = entries.find(item + ".group", text -> text);
            if (group == null) {
                topics.add(Objects.requireNonNull(Watch.read(entries, item)));
            } else if (entries.hasSection(item)) {
                throw new IllegalArgumentException(
                        item + ": 'group' stands alone, since its topics are found from the cluster");
            } else {
                named.add(group);
            }
        }
        watches = List.copyOf(topics);
        groups = WatchedGroups.read(entries, named);
        mapping = RecordSection.read(entries);
        entries.refuseLeftovers("");
        // Reading its own output would feed the service for ever, and reading the arrivals twice would double them.
        String own = Pattern.quote(kafka.arrivals()) + "|__.*|"
                + kafka.ownTopics().stream().sorted().map(Pattern::quote).collect(Collectors.joining("|")) + "|"
                + Pattern.quote(kafka.prefix()) + "-.*-changelog";
        watched = Pattern.compile(watches.stream()
                .map(watch -> "(?:" + watch.topics().pattern() + ")")
                .collect(Collectors.joining("|", "(?!(?:" + own + ")$)(?:", ")")));
        watchable = groups.isEmpty() ? watched : Pattern.compile("(?!(?:" + own + ")$).+");
    }

    /** One file, or a list. A file that is named twice would be doubled. */
    private static List<Path> followed(SettingEntries entries) {
        List<Path> files = new ArrayList<>();
        Optional.ofNullable(entries.<Path>find("follow", Path::of)).ifPresent(files::add);
        for (int index = 0; entries.has("follow." + index); index++) {
            files.add(entries.find("follow." + index, Path::of));
        }
        return files.stream()
                .map(file -> file.toAbsolutePath().normalize())
                .distinct()
                .toList();
    }

    /**
     * Reads the settings. A flag beats a variable, which beats the file.
     *
     * @param file null takes the file that {@code BURSTCAST_CONFIG} names, if any
     * @param presets values by dotted key that stand in for the built-in defaults
     * @param flags values by dotted key
     * @throws IllegalArgumentException naming the first setting that is unknown or wrong, and where it was given
     */
    public static Settings load(
            Map<String, String> presets,
            @Nullable Path file,
            Map<String, String> environment,
            Map<String, String> flags)
            throws IOException {
        String named = environment.getOrDefault(FILE_VARIABLE, "");
        Path chosen = file != null || named.isEmpty() ? file : Path.of(named);
        return new Settings(SettingSources.of(presets, chosen, environment, flags));
    }

    /** The cluster and its topics. */
    public KafkaSettings kafka() {
        return kafka;
    }

    /** The HTTP server. */
    public HttpSettings http() {
        return http;
    }

    /** Whether a stream's series are cut down to those that the alerts read. */
    public boolean onlyAlertSeries() {
        return metrics == Metrics.ALERTS;
    }

    /** The limits on memory and time. */
    public Bounds bounds() {
        return bounds;
    }

    /** Holds the embedded broker's log and this instance's identity. */
    public Path dataDir() {
        return dataDir;
    }

    /** How records on the arrivals topic are read. */
    public RecordMapping mapping() {
        return mapping;
    }

    /** The settings of the first rule that matches the stream, else the general ones. Ask again to follow a reload. */
    public StreamSettings stream(String name) {
        SourceFacts known = learnt.get(name);
        return known == null ? streams.of(name) : streams.of(name).knowing(known);
    }

    /** The same without what has been {@linkplain #learn learnt}. */
    public StreamSettings configured(String name) {
        return streams.of(name);
    }

    /** Notes what a stream's source says of it, for as many streams as the limit allows. */
    public void learn(String stream, SourceFacts facts) {
        if ((learnt.size() < bounds.streams() || learnt.containsKey(stream))
                && !facts.equals(learnt.put(stream, facts))) {
            revision.incrementAndGet();
        }
    }

    /** Whether the routes that take spans and records are on. */
    public boolean receives() {
        return receives;
    }

    /** The logs to follow. */
    public List<Path> followed() {
        return followed;
    }

    /** The server to poll, if there is one. */
    public Optional<PrometheusSettings> prometheus() {
        return Optional.ofNullable(prometheus);
    }

    /** How often the settings of streams have changed. */
    public int revision() {
        return revision.get();
    }

    void adoptStreams(Settings newer) {
        streams = newer.streams;
        revision.incrementAndGet();
    }

    /** The longest window of any stream. */
    public Duration longestWindow() {
        return streams.all()
                .map(StreamSettings::window)
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    /** The shortest step of any stream. */
    public Duration shortestStep() {
        return streams.all()
                .map(StreamSettings::step)
                .min(Comparator.naturalOrder())
                .orElseThrow();
    }

    /** What is watched, as it was configured. */
    public List<Watch> watches() {
        return watches;
    }

    /** Matches every watched topic, and never one of the service's own. */
    public Pattern watched() {
        return watched;
    }

    /** The consumer groups to watch. */
    public WatchedGroups groups() {
        return groups;
    }

    /** Matches the watched topics, and every other that a watched group may turn out to read. */
    public Pattern watchable() {
        return watchable;
    }

    /** The first watch that covers the topic. */
    public Optional<Watch> watch(String topic) {
        return watches.stream()
                .filter(watch -> watch.topics().matcher(topic).matches()
                        && watched.matcher(topic).matches())
                .findFirst();
    }
}
