package io.burstcast.cli.input;

import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.Durations;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The stretch of time that {@code --since} and {@code --until} ask for. Each is a date with or without a time and a zone, a time
 * of day, a number of seconds on the input's own clock, or a duration before now.
 */
public record TimeRange(@Nullable String since, @Nullable String until, ZoneId zone, Instant now) {
    static final TimeRange ALL = new TimeRange(null, null, ZoneOffset.UTC, Instant.EPOCH);

    private static final String CLOCK = "\\d\\d?:\\d\\d(:\\d\\d)?";
    private static final DateTimeFormatter DATED =
            DateTimeFormatter.ofPattern("uuuu-MM-dd['T'H:mm[:ss[.SSSSSSSSS][.SSSSSS][.SSS]][XXX]]", Locale.ROOT);

    /** Refuses a time that cannot be read, before any input is. */
    public TimeRange {
        if (since != null) {
            Instant unused = parse("--since", since, zone, now, now, now);
        }
        if (until != null) {
            Instant unused = parse("--until", until, zone, now, now, now);
        }
    }

    /** Where a topic's history has to start, in epoch milliseconds, or 0 for all of it. A time of day is that of the last 24 hours. */
    long earliestMillis() {
        Instant dayAgo = now.minus(Duration.ofDays(1)).plusSeconds(1);
        return since == null
                ? 0
                : Math.max(1, parse("--since", since, zone, now, dayAgo, now).toEpochMilli());
    }

    /** Where a history that is fetched has to end. */
    Instant latest() {
        Instant end = until == null
                ? now
                : parse(
                        "--until",
                        until,
                        zone,
                        now,
                        now.minus(Duration.ofDays(1)).plusSeconds(1),
                        now);
        return end.isAfter(now) ? now : end;
    }

    /** Leaves out the arrivals outside it, and refuses to leave none. */
    void apply(SortedArrivals sorted) {
        if (since == null && until == null) {
            return;
        }
        Instant first = Instant.EPOCH.plusNanos(
                sorted.streams().stream().mapToLong(StreamArrivals::first).min().orElseThrow());
        Instant last = Instant.EPOCH.plusNanos(
                sorted.streams().stream().mapToLong(StreamArrivals::last).max().orElseThrow());
        Instant from = since == null ? first : parse("--since", since, zone, now, first, last);
        Instant to = until == null
                ? last
                : parse("--until", until, zone, now, first, last).minusNanos(1);
        if (!from.isAfter(last) && !to.isBefore(first)) {
            sorted.keep(nanos(from.isAfter(first) ? from : first), nanos(to.isBefore(last) ? to : last));
        }
        if (from.isAfter(last) || to.isBefore(first) || sorted.streams().isEmpty()) {
            throw new IllegalArgumentException("no arrival is" + (since == null ? "" : " since " + from)
                    + (until == null ? "" : (since == null ? "" : " and") + " before " + to.plusNanos(1))
                    + ": the input runs from " + first + " to " + last);
        }
    }

    private static long nanos(Instant time) {
        return Duration.between(Instant.EPOCH, time).toNanos();
    }

    private static Instant parse(String flag, String text, ZoneId zone, Instant now, Instant first, Instant last) {
        LocalTime clock;
        try {
            if (text.matches("\\d{1,10}(\\.\\d{1,9})?")) {
                return Instant.EPOCH.plusNanos(
                        new BigDecimal(text).movePointRight(9).longValueExact());
            } else if (text.matches("\\d{4}-.*")) {
                TemporalAccessor time = DATED.parseBest(
                        text.replace(' ', 'T'), OffsetDateTime::from, LocalDateTime::from, LocalDate::from);
                return Instant.from(
                        time instanceof LocalDate day
                                ? day.atStartOfDay(zone)
                                : time instanceof LocalDateTime local ? local.atZone(zone) : time);
            } else if (!text.matches(CLOCK)) {
                return now.minusNanos(Durations.parseNanos(text));
            }
            clock = LocalTime.parse(text.indexOf(':') == 1 ? "0" + text : text);
        } catch (DateTimeException | ArithmeticException | IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    flag + " '" + text
                            + "' is neither a duration such as 6h nor a time such as 14:05 or 2025-03-01T08:00:00Z",
                    e);
        }
        if (Duration.between(first, last).toDays() >= 1) {
            throw new IllegalArgumentException(
                    flag + " " + text + " needs a date, since the input runs from " + first + " to " + last);
        }
        return nearest(
                clock, first.plus(Duration.between(first, last).dividedBy(2)).atZone(zone));
    }

    private static Instant nearest(LocalTime clock, ZonedDateTime middle) {
        return Stream.of(-1, 0, 1)
                .map(days -> middle.plusDays(days).with(clock).toInstant())
                .min(Comparator.comparing(
                        time -> Duration.between(time, middle.toInstant()).abs()))
                .orElseThrow();
    }
}
