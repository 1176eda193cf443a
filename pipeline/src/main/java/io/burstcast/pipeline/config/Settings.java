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
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The service's whole configuration. {@code burstcast.reference.yml} describes every key. */
public final class Settings {
    static final String FILE_VARIABLE = "BURSTCAST_CONFIG";

    private final KafkaSettings kafka;
    private final HttpSettings http;
    private final Bounds bounds;
    private final Path dataDir;
    private final RecordMapping mapping;
    private final StreamSettings defaults;
    private final List<Rule> rules;
    private final List<Watch> watches;
    private final Pattern watched;
    private final Pattern watchable;
    private final WatchedGroups groups;

    private record Rule(Pattern match, StreamSettings settings) {}

    private Settings(SettingEntries entries) {
        kafka = KafkaSettings.read(entries);
        http = HttpSettings.read(entries);
        bounds = Bounds.read(entries);
        dataDir = entries.get("data-dir", Path::of, Path.of("burstcast-data"));
        StreamSettings general = StreamSettings.DEFAULT.overridden(entries, "");
        defaults = general;
        rules = list("streams", item -> rule(entries, item, general));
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
        SettingEntries entries = new SettingEntries();
        presets.forEach((key, value) -> entries.add(key, value, key));
        String named = environment.getOrDefault(FILE_VARIABLE, "");
        if (file != null || !named.isEmpty()) {
            YamlFile.read(file == null ? Path.of(named) : file, environment, entries);
        }
        entries.addEnvironment(environment);
        flags.forEach((key, value) -> entries.add(key, value, key));
        return new Settings(entries);
    }

    private static <T> List<T> list(String key, Function<String, @Nullable T> reader) {
        List<T> items = new ArrayList<>();
        for (T item = reader.apply(key + ".0"); item != null; item = reader.apply(key + "." + items.size())) {
            items.add(item);
        }
        return List.copyOf(items);
    }

    private static @Nullable Rule rule(SettingEntries entries, String item, StreamSettings defaults) {
        boolean given = entries.hasSection(item);
        Pattern match = entries.find(item + ".match", SettingParsers::glob);
        StreamSettings settings = defaults.overridden(entries, item + ".");
        entries.refuseLeftovers(item);
        if (given && match == null) {
            throw new IllegalArgumentException(item + ": 'match' must say which streams this is for");
        }
        return match == null ? null : new Rule(match, settings);
    }

    /** The cluster and its topics. */
    public KafkaSettings kafka() {
        return kafka;
    }

    /** The HTTP server. */
    public HttpSettings http() {
        return http;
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

    /** The settings of the first rule that matches the stream, else the general ones. */
    public StreamSettings stream(String name) {
        for (Rule rule : rules) {
            if (rule.match.matcher(name).matches()) {
                return rule.settings;
            }
        }
        return defaults;
    }

    /** The longest window of any stream. */
    public Duration longestWindow() {
        return all().map(StreamSettings::window).max(Comparator.naturalOrder()).orElseThrow();
    }

    /** The shortest step of any stream. */
    public Duration shortestStep() {
        return all().map(StreamSettings::step).min(Comparator.naturalOrder()).orElseThrow();
    }

    private Stream<StreamSettings> all() {
        return Stream.concat(Stream.of(defaults), rules.stream().map(Rule::settings));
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
