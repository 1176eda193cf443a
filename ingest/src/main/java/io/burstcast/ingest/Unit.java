package io.burstcast.ingest;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a bare number counts, when it is a time or a duration. */
public enum Unit {
    NANOSECONDS("ns", 1L),
    MICROSECONDS("us", 1_000L),
    MILLISECONDS("ms", 1_000_000L),
    SECONDS("s", 1_000_000_000L),
    MINUTES("m", 60_000_000_000L),
    HOURS("h", 3_600_000_000_000L),
    DAYS("d", 86_400_000_000_000L);

    private final String symbol;
    private final long nanos;

    Unit(String symbol, long nanos) {
        this.symbol = symbol;
        this.nanos = nanos;
    }

    /** Reads a symbol such as {@code ms} or a word such as {@code seconds}, and refuses anything else. */
    public static Unit parse(String word) {
        Unit unit = find(word);
        if (unit == null) {
            throw new IllegalArgumentException("'" + word + "' is not a unit: use ns, us, ms, s, m, h or d");
        }
        return unit;
    }

    /** The unit that a symbol or word names, in any letter case, or null. */
    public static @Nullable Unit find(String word) {
        return switch (word.strip().toLowerCase(Locale.ROOT)) {
            case "ns", "nsec", "nsecs", "nano", "nanos", "nanosec", "nanosecond", "nanoseconds" -> NANOSECONDS;
            case "us", "µs", "μs", "usec", "usecs", "µsec", "μsec", "micro", "micros" -> MICROSECONDS;
            case "microsec", "microsecs", "microsecond", "microseconds" -> MICROSECONDS;
            case "ms", "msec", "msecs", "milli", "millis", "millisec", "millisecs" -> MILLISECONDS;
            case "millisecond", "milliseconds", "millisekunden" -> MILLISECONDS;
            case "s", "sec", "secs", "second", "seconds", "sek", "sekunden" -> SECONDS;
            case "m", "min", "mins", "minute", "minutes", "minuten" -> MINUTES;
            case "h", "hr", "hrs", "hour", "hours" -> HOURS;
            case "d", "day", "days" -> DAYS;
            default -> null;
        };
    }

    /** The unit that puts an epoch time between 1973 and 5138. Smaller numbers are taken as relative seconds. */
    public static Unit ofEpoch(double time) {
        double size = Math.abs(time);
        if (size < 1e11) {
            return SECONDS;
        }
        if (size < 1e14) {
            return MILLISECONDS;
        }
        return size < 1e17 ? MICROSECONDS : NANOSECONDS;
    }

    /** Nanoseconds in one of this unit. */
    public long nanos() {
        return nanos;
    }

    /** Converts an amount of this unit to seconds. */
    public double toSeconds(double amount) {
        return nanos < SECONDS.nanos ? amount / (1e9 / (double) nanos) : amount * ((double) nanos / 1e9);
    }

    /** The symbol that {@link #parse} reads. */
    @Override
    public String toString() {
        return symbol;
    }
}
