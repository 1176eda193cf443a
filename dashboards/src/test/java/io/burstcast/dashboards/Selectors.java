package io.burstcast.dashboards;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The metrics and labels that a PromQL expression names. Prometheus answers a query on an unknown one with an empty
 * result, not an error, and before version 3 it does not show its parse tree.
 *
 * @param grouped the labels in {@code by}, {@code on} and the like
 */
record Selectors(List<Selector> all, List<String> grouped) {
    private static final String TEXT = "\"[^\"]*\"|`[^`]*`";
    private static final Pattern TOKEN = Pattern.compile(TEXT + "|\\[[^]]*]|[\\d$][\\w.]*"
            + "|(?:by|on|without|ignoring|group_left|group_right)\\s*\\((?<grouped>[^)]*)\\)"
            + "|\\w+(?=\\s*(?:\\(|by\\b|without\\b))"
            + "|(?<metric>[a-zA-Z_:][\\w:]*)(?:\\{(?<matchers>(?:" + TEXT + "|[^}])*)})?");
    private static final Pattern MATCHER = Pattern.compile("(\\w+)\\s*(=~|!~|!=|=)\\s*(" + TEXT + ")");
    private static final Set<String> KEYWORDS = Set.of("and", "or", "unless", "bool", "offset");

    /** The values are those compared with each label, where they are plain text or a choice of plain words. */
    record Selector(String metric, Map<String, List<String>> labels) {}

    static Selectors of(String expression) {
        Selectors found = new Selectors(new ArrayList<>(), new ArrayList<>());
        for (Matcher token = TOKEN.matcher(expression); token.find(); ) {
            if (token.group("grouped") != null) {
                found.grouped.addAll(Shipped.matches("(\\w+)", token.group("grouped")));
            } else if (token.group("metric") != null && !KEYWORDS.contains(token.group("metric"))) {
                found.all.add(new Selector(token.group("metric"), labels(String.valueOf(token.group("matchers")))));
            }
        }
        return found;
    }

    private static Map<String, List<String>> labels(String matchers) {
        Map<String, List<String>> labels = new LinkedHashMap<>();
        for (Matcher matcher = MATCHER.matcher(matchers); matcher.find(); ) {
            String value = matcher.group(3).substring(1, matcher.group(3).length() - 1);
            List<String> choices = value.matches("[\\w|]+") ? List.of(value.split("\\|")) : List.of();
            labels.put(matcher.group(1), matcher.group(2).endsWith("~") ? choices : List.of(value));
        }
        return labels;
    }
}
