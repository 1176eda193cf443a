package io.burstcast.pipeline.config;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings of every stream: the general ones, and the rules under {@code streams} that change them by name. */
record StreamRules(StreamSettings defaults, List<Rule> rules) {
    record Rule(Pattern match, StreamSettings settings) {}

    static StreamRules read(SettingEntries entries) {
        StreamSettings defaults = StreamSettings.DEFAULT.overridden(entries, "");
        List<Rule> rules = new ArrayList<>();
        while (true) {
            Rule rule = rule(entries, "streams." + rules.size(), defaults);
            if (rule == null) {
                return new StreamRules(defaults, List.copyOf(rules));
            }
            rules.add(rule);
        }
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

    StreamSettings of(String stream) {
        for (Rule rule : rules) {
            if (rule.match.matcher(stream).matches()) {
                return rule.settings;
            }
        }
        return defaults;
    }

    Stream<StreamSettings> all() {
        return Stream.concat(Stream.of(defaults), rules.stream().map(Rule::settings));
    }
}
