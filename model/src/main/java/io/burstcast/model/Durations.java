package io.burstcast.model;

import io.burstcast.model.internal.Require;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as people write them: a number and one of the units {@code ns us ms s m h d}. */
public final class Durations {
    private static final Pattern DURATION = Pattern.compile(
            "((?:\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})(?:[eE][+-]?\\d{1,2})?) ?(ns|us|µs|ms|s|min|m|h|d)");
    private static final MathContext THREE_DIGITS = new MathContext(3);

    private Durations() {}

    /**
     * Reads a duration such as {@code 10ms} or {@code 1.5h}. Only {@code 0} may go without a unit.
     *
     * @throws IllegalArgumentException if the text is negative or not a duration
     */
    public static double parseSeconds(String text) {
        return parse(text).doubleValue();
    }

    /**
     * Reads a duration to the nearest nanosecond.
     *
     * @throws IllegalArgumentException also if it is longer than the 292 years that a {@code long} holds
     */
    public static long parseNanos(String text) {
        BigDecimal nanos = parse(text).movePointRight(9).setScale(0, RoundingMode.HALF_UP);
        Require.that(nanos.toBigInteger().bitLength() < Long.SIZE, "the duration '" + text + "' is too long");
        return nanos.longValue();
    }

    /** Three significant digits in a unit that suits the size, such as {@code 12.3 ms}. */
    public static String format(double seconds) {
        if (!Double.isFinite(seconds)) {
            return Double.isNaN(seconds) ? "unknown" : "unbounded";
        }
        double size = Math.abs(seconds);
        if (size >= 172_800) {
            return rounded(seconds / 86_400) + " d";
        } else if (size >= 7200) {
            return rounded(seconds / 3600) + " h";
        } else if (size >= 120) {
            return rounded(seconds / 60) + " min";
        } else if (size >= 0.9995 || size < 0.9995e-9) {
            return rounded(size < 0.9995e-9 ? 0 : seconds) + " s";
        } else if (size >= 0.9995e-3) {
            return rounded(seconds * 1e3) + " ms";
        }
        return size >= 0.9995e-6 ? rounded(seconds * 1e6) + " us" : rounded(seconds * 1e9) + " ns";
    }

    /** The text that {@link #parseSeconds} reads back as exactly this value, such as {@code 12.345ms}. */
    public static String spec(double seconds) {
        BigDecimal value = BigDecimal.valueOf(seconds);
        if (seconds >= 1 || seconds == 0) {
            return plain(value) + "s";
        }
        return seconds >= 1e-3 ? plain(value.movePointRight(3)) + "ms" : plain(value.movePointRight(6)) + "us";
    }

    static String plain(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }

    private static String rounded(double value) {
        return plain(BigDecimal.valueOf(value).round(THREE_DIGITS));
    }

    private static BigDecimal parse(String text) {
        if (text.strip().equals("0")) {
            return BigDecimal.ZERO;
        }
        Matcher matcher = DURATION.matcher(text.strip());
        Require.that(
                matcher.matches(),
                "'" + text + "' is not a duration: write a number that is not negative and a unit"
                        + " (ns, us, ms, s, m, h or d), such as 200ms");
        String unit = switch (matcher.group(2)) {
            case "ns" -> "1e-9";
            case "us", "µs" -> "1e-6";
            case "ms" -> "1e-3";
            case "s" -> "1";
            case "m", "min" -> "60";
            case "h" -> "3600";
            default -> "86400";
        };
        return new BigDecimal(matcher.group(1)).multiply(new BigDecimal(unit));
    }
}
