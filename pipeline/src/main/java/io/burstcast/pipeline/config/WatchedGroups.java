package io.burstcast.pipeline.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * The consumer groups to watch.
 *
 * @param names those that were named in full, which are reported even while they do not exist
 * @param looksPerSecond how many times a second an instance may ask for a group's offsets, over all its groups
 */
public record WatchedGroups(Set<String> names, List<Pattern> patterns, int looksPerSecond) {
    private static final Pattern REGEX = Pattern.compile("\\.[*+]|[\\[(|\\\\]");

    /** Reads the section. Each text is a name, a pattern with {@code *} or {@code ?}, or a regular expression. */
    static WatchedGroups read(SettingEntries entries, List<String> watched) {
        List<String> all = new ArrayList<>(watched);
        all.addAll(entries.get("group", text -> List.of(text.split(",", -1)), List.<String>of()));
        Set<String> names = new TreeSet<>();
        List<Pattern> patterns = new ArrayList<>();
        for (String each : all) {
            String text = each.strip();
            try {
                if (text.isEmpty()) {
                    throw new IllegalArgumentException(
                            "give the name of a consumer group, or a pattern such as billing-*");
                } else if (REGEX.matcher(text).find()) {
                    patterns.add(SettingParsers.regex(text));
                } else if (text.contains("*") || text.contains("?")) {
                    patterns.add(SettingParsers.glob(text));
                } else {
                    names.add(text);
                }
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("group: " + e.getMessage(), e);
            }
        }
        return new WatchedGroups(
                Set.copyOf(names),
                List.copyOf(patterns),
                entries.get("limits.group-looks", SettingParsers.integer(1, 10_000), 100));
    }

    /** Whether no group is watched. */
    public boolean isEmpty() {
        return names.isEmpty() && patterns.isEmpty();
    }
}
