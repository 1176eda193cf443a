package io.burstcast.pipeline.config;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/**
 * The text of every setting by its dotted key, with where it came from. It remembers which keys were asked for, so what
 * is left over is unknown, and the nearest known key can be suggested.
 */
final class SettingEntries {
    private static final String PREFIX = "BURSTCAST_";
    /** Read by the launcher, before there is a JVM. */
    private static final String LAUNCHER_VARIABLE = "BURSTCAST_CLASSPATH";
    /** Kubernetes sets these in every pod once a Service is called burstcast or burstcast-something. */
    private static final Pattern SERVICE_LINK =
            Pattern.compile(".*_(SERVICE_HOST|SERVICE_PORT(_.+)?|PORT_\\d+_(TCP|UDP)(_.+)?)=.*|.*_PORT=(tcp|udp)://.*");

    private final Map<String, Entry> entries = new LinkedHashMap<>();
    private final Set<String> known = new LinkedHashSet<>();

    /** {@code key} is dotted even for a variable; {@code origin} is how an error names the entry. */
    private record Entry(String key, String value, String origin, boolean variable) {}

    void add(String key, String value, String origin) {
        entries.put(variableOf(key), new Entry(key, value, origin, false));
    }

    void addDefault(String key, String value) {
        entries.putIfAbsent(variableOf(key), new Entry(key, value, key, false));
    }

    void addEnvironment(Map<String, String> environment) {
        new TreeMap<>(environment).forEach((name, value) -> {
            if (name.startsWith(PREFIX)
                    && !value.isEmpty()
                    && !name.equals(Settings.FILE_VARIABLE)
                    && !name.equals(LAUNCHER_VARIABLE)
                    && !SERVICE_LINK.matcher(name + "=" + value).matches()) {
                String key = name.substring(PREFIX.length()).toLowerCase(Locale.ROOT);
                entries.put(name, new Entry(key.replace('_', '.'), value, name, true));
            }
        });
    }

    private static String variableOf(String key) {
        return PREFIX + key.toUpperCase(Locale.ROOT).replace('.', '_').replace('-', '_');
    }

    <T> @Nullable T find(String key, Function<String, ? extends @Nullable T> parser) {
        known.add(key);
        Entry entry = entries.remove(variableOf(key));
        try {
            return entry == null ? null : parser.apply(entry.value);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException((entry == null ? key : entry.origin) + ": " + e.getMessage(), e);
        }
    }

    <T> T get(String key, Function<String, T> parser, T fallback) {
        T value = find(key, parser);
        return value == null ? fallback : value;
    }

    /** The text of each setting that has not been asked for yet, by its key. */
    Map<String, String> unread() {
        return entries.values().stream().collect(Collectors.toUnmodifiableMap(Entry::key, Entry::value));
    }

    /** The value of a key that is given, which is left for its own reader. */
    <T> T peek(String key, Function<String, T> parser) {
        Entry entry = Objects.requireNonNull(entries.get(variableOf(key)));
        T value = Objects.requireNonNull(find(key, parser));
        entries.put(variableOf(key), entry);
        return value;
    }

    boolean has(String key) {
        return entries.containsKey(variableOf(key));
    }

    boolean hasSection(String key) {
        String start = variableOf(key) + "_";
        return entries.keySet().stream().anyMatch(name -> name.startsWith(start));
    }

    /** Everything under a key whose children are not ours to know. */
    Map<String, String> section(String key) {
        known.add(key);
        String start = variableOf(key) + "_";
        Map<String, String> found = new TreeMap<>();
        entries.forEach((name, entry) -> {
            if (name.startsWith(start)) {
                found.put(entry.key.substring(key.length() + 1), entry.value);
            }
        });
        entries.keySet().removeIf(name -> name.startsWith(start));
        return found;
    }

    /** Call once every known key that starts like this has been asked for. */
    void refuseLeftovers(String section) {
        String start = section.isEmpty() ? PREFIX : variableOf(section) + "_";
        entries.forEach((name, entry) -> {
            if (name.startsWith(start)) {
                String nearest = known.stream()
                        .min(Comparator.comparingInt(key -> distance(entry.key, key)))
                        .orElseThrow();
                throw new IllegalArgumentException(entry.origin + ": unknown setting. Did you mean "
                        + (entry.variable ? variableOf(nearest) : nearest) + "?");
            }
        });
    }

    /** A right name in the wrong section counts as one slip. */
    private static int distance(String given, String key) {
        LevenshteinDistance edits = LevenshteinDistance.getDefaultInstance();
        String leaf = key.substring(key.lastIndexOf('.') + 1);
        int whole = edits.apply(given.replace('-', '.'), key.replace('-', '.'));
        int leaves = edits.apply(given.substring(given.lastIndexOf('.') + 1), leaf);
        return 100 * Math.min(whole, 2 * leaves + 2) + Math.min(whole, 99);
    }
}
