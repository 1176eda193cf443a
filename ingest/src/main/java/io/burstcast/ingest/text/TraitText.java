package io.burstcast.ingest.text;

import io.burstcast.ingest.Traits;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes a request's {@link Traits} from the text of its fields, in the same way for files, records and spans. */
public final class TraitText {
    /** Longer names are cut, since each is stored and shown many times. */
    private static final int LONGEST = 80;

    /** No model has a longer context, so a larger number is something else. */
    private static final int MOST_TOKENS = 100_000_000;

    /** A number, a UUID, or a long word with a digit in it. A version such as v2 is none of these. */
    private static final Pattern ID =
            Pattern.compile("(?<=/)(?:\\d++|(?=[^/]*\\d)[0-9a-fA-F-]{8,}+|(?=[^/]*\\d)[\\w-]{20,}+)(?=/|$)");

    /** A path, alone or within a URL or a request line, up to its query. */
    private static final Pattern PATH = Pattern.compile("(?:[A-Z]++ )?(?:https?://[^/\\s]*+)?(/[^?#\\s]*+)");

    private TraitText() {}

    /**
     * Empty text and NaN stand for what is missing.
     *
     * @param values those of the fields {@code by}, in their order
     */
    public static Traits of(
            String host,
            double inputTokens,
            double outputTokens,
            double firstToken,
            List<String> by,
            List<String> values) {
        boolean counted =
                outputTokens >= 1 && outputTokens <= MOST_TOKENS && inputTokens >= 0 && inputTokens <= MOST_TOKENS;
        if (host.isEmpty() && !counted && by.isEmpty()) {
            return Traits.NONE;
        }
        List<String> sources = new ArrayList<>(by.size());
        for (int i = 0; i < by.size(); i++) {
            sources.add(by.get(i) + "=" + route(values.get(i)));
        }
        // After a retry nginx lists every upstream that it tried, and the last one answered.
        String last = host.substring(Math.max(host.lastIndexOf(','), host.lastIndexOf(' ')) + 1);
        return new Traits(
                last.isEmpty() || last.equals("-") ? null : shown(last),
                counted ? (int) inputTokens : 0,
                counted ? (int) outputTokens : 0,
                counted ? firstToken : Double.NaN,
                sources);
    }

    /** A path without its query and with <code>{id}</code> for its ids. Any other value stays as it is. */
    static String route(String value) {
        if (isPlainPath(value)) {
            return value;
        }
        Matcher path = PATH.matcher(value);
        return shown(
                path.lookingAt()
                        ? ID.matcher(shown(path.group(1), 10 * LONGEST)).replaceAll("{id}")
                        : value.isEmpty() ? "-" : value);
    }

    /** Whether it is a route already, as that of a span or of a record that Burstcast wrote mostly is. Every id has a digit. */
    private static boolean isPlainPath(String value) {
        boolean plain = value.startsWith("/") && value.length() <= LONGEST;
        for (int i = 1; plain && i < value.length(); i++) {
            char next = value.charAt(i);
            plain = next > '#' && next <= '~' && next != '?' && (next < '0' || next > '9');
        }
        return plain;
    }

    private static String shown(String name) {
        return shown(name, LONGEST);
    }

    private static String shown(String name, int longest) {
        if (name.length() <= longest && name.chars().noneMatch(Character::isISOControl)) {
            return name;
        }
        StringBuilder kept = new StringBuilder();
        name.codePoints()
                .limit(longest)
                .forEach(each -> kept.appendCodePoint(Character.isISOControl(each) ? '?' : each));
        return kept.toString();
    }
}
