package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A test of one field, written as Prometheus writes label matchers: {@code field=value}, {@code field!=value}, {@code
 * field=~regex} or {@code field!~regex}. A regular expression must match the whole value.
 */
public record RowCondition(String text, String field, Pattern value, boolean wanted) {
    private static final Pattern FORM = Pattern.compile("(.+?)(=~|!~|!=|=)(.*)", Pattern.DOTALL);

    /** Whether a text has the form of a condition, and so is more than a field's name. */
    public static boolean isOne(String text) {
        return FORM.matcher(text).matches();
    }

    /** Refuses a text that is no condition. */
    public static RowCondition parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException(CellText.quote(text)
                    + " is not a condition: write field=value, field!=value, field=~regex or field!~regex");
        }
        String value = parts.group(3).strip();
        return new RowCondition(
                text,
                parts.group(1).strip(),
                regex(parts.group(2).endsWith("~") ? value : Pattern.quote(value)),
                parts.group(2).startsWith("="));
    }

    /** Compiles a user's regular expression, which may name its groups as Python and Go do. */
    public static Pattern regex(String text) {
        try {
            return Pattern.compile(text.replace("(?P<", "(?<"), Pattern.DOTALL);
        } catch (PatternSyntaxException fault) {
            throw new IllegalArgumentException(
                    CellText.quote(text) + " is not a regular expression: " + fault.getDescription(), fault);
        }
    }

    /** Whether a cell passes. */
    public boolean holdsFor(String cell) {
        try {
            return value.matcher(CellText.tidy(cell)).matches() == wanted;
        } catch (StackOverflowError tooDeep) {
            throw tooComplex(value);
        }
    }

    /** Java recurses for each repeat of a group with alternatives, so a long line can exhaust the stack. */
    public static UnreadableInputException tooComplex(Pattern pattern) {
        return new UnreadableInputException("a line is too long for " + CellText.quote(pattern.pattern())
                + ": repeat a class such as [^\"]* in place of a group such as (a|b)*");
    }
}
