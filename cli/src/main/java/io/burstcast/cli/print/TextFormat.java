package io.burstcast.cli.print;

import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.Instant;

/** Rates, times and paragraphs as a report shows them. */
public final class TextFormat {
    private static final int LINE = 100;

    /** Smaller times are taken to count from the start of a recording, and not from 1970. */
    private static final long FIRST_EPOCH_SECOND = 100_000_000;

    private TextFormat() {}

    /** A factor above 1 on the traffic, such as {@code 25% more} or {@code 4.2 times as much}. */
    public static String growth(double factor) {
        return factor >= 3 ? Numbers.number(factor) + " times as much" : Numbers.percent(factor - 1) + " more";
    }

    /** In the shortest unit that has at least one arrival. */
    public static String rate(double perSecond) {
        if (perSecond >= 1) {
            return Numbers.number(perSecond) + " a second";
        }
        return perSecond * 60 >= 1
                ? Numbers.number(perSecond * 60) + " a minute"
                : Numbers.number(perSecond * 3600) + " an hour";
    }

    /** A time in seconds, as a UTC date or as an offset. */
    public static String moment(BigDecimal seconds) {
        return seconds.longValue() >= FIRST_EPOCH_SECOND
                ? Instant.ofEpochSecond(seconds.longValue()).toString()
                : Durations.format(seconds.doubleValue());
    }

    /** Prints text indented and wrapped, after an empty line. */
    public static void paragraph(PrintWriter out, String text) {
        out.println();
        wrapped(out, " ", text);
    }

    /** Prints the first lines of a report, wrapped and not indented. */
    public static void lead(PrintWriter out, String text) {
        wrapped(out, "", text);
    }

    /** Prints one item of a list. */
    public static void item(PrintWriter out, String text) {
        wrapped(out, "  -", text);
    }

    private static void wrapped(PrintWriter out, String start, String text) {
        StringBuilder line = new StringBuilder(start);
        for (String word : text.strip().split(" +", -1)) {
            if (line.length() + word.length() >= LINE) {
                out.println(line);
                line = new StringBuilder(" ".repeat(start.length()));
            }
            line.append(line.isEmpty() ? "" : " ").append(word);
        }
        out.println(line);
    }
}
