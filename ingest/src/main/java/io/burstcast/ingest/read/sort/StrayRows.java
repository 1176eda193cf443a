package io.burstcast.ingest.read.sort;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Unit;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A few rows that lie so far before or after all others that they must be misdated, and would dilute the rate.
 *
 * @param from with {@code to}, the times of the rest
 * @param farthest the time of the stray that lies farthest from them
 */
public record StrayRows(long from, long to, int rows, long farthest) {
    /** Within half a year, a lone early or late request may be real. The silence beside it then counts as a gap in the input. */
    private static final long NEAREST = 183 * Unit.DAYS.nanos();

    /** A stray is also this many times as far from the rest as those last. */
    private static final int SPANS_AWAY = 10;

    /** Fewer rows than this do not show what is usual. */
    private static final int FEWEST_ROWS = 20;

    private static final int MOST_AT_EACH_END = 1000;

    /** The strays of a stream with these first and last times, or null. Each end may have two, or one in a thousand. */
    public static @Nullable StrayRows of(long first, long last, long arrivals, Consumer<ArrivalSink> stream) {
        if (last - first <= NEAREST || arrivals < FEWEST_ROWS) {
            return null;
        }
        int most = (int) Math.max(2, Math.min(MOST_AT_EACH_END, arrivals / 1000));
        long[] earliest = new long[most + 1];
        long[] latest = new long[most + 1];
        long[] rows = {0};
        stream.accept((time, service, count) -> {
            if (rows[0] <= most) {
                earliest[(int) rows[0]] = time;
            }
            latest[(int) (rows[0]++ % latest.length)] = time;
        });
        if (rows[0] < (long) FEWEST_ROWS / 2 * most) {
            return null;
        }
        Arrays.sort(latest);
        double reach = Math.max((double) NEAREST, (double) SPANS_AWAY * (double) (latest[0] - earliest[most]));
        int before = most;
        while (before > 0 && (double) (earliest[before] - earliest[before - 1]) <= reach) {
            before--;
        }
        int end = 0;
        while (end < most && (double) (latest[end + 1] - latest[end]) <= reach) {
            end++;
        }
        long from = earliest[before];
        long to = latest[end];
        return before == 0 && end == most
                ? null
                : new StrayRows(from, to, before + most - end, from - first > last - to ? first : last);
    }

    public String describe() {
        return "skipped " + (rows == 1 ? "1 row dated " : rows + " rows dated as far off as ") + date(farthest)
                + ", since all others are from " + date(from) + " to " + date(to);
    }

    private static Instant date(long nanos) {
        return Instant.ofEpochSecond(nanos / Unit.SECONDS.nanos());
    }
}
