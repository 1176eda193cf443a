package io.burstcast.ingest.read.detect;

import static io.burstcast.ingest.read.detect.RowSpacing.SECOND;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.known.PatternLog;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.CountOptions;
import io.burstcast.ingest.read.layout.CountOptions.Kind;
import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.JsonDocument;
import io.burstcast.ingest.read.layout.JsonLines;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.layout.TextLog;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Decides whether a row stands for one arrival, for several at once, or for those of an interval. Evenly spaced rows with a
 * number are a series of measurements. That number is used if it is plainly a count, and otherwise the user is asked.
 */
public final class CountColumn {
    /** Random times are evenly spaced over this many rows less than once in 100,000. */
    private static final int FEWEST_TO_ASK = 8;

    /** Fewer will do beside a column that is known to hold counts. */
    private static final int FEWEST_WITH_COUNTS = 4;

    /** Whole-second gaps share a longer step by chance less than once in 1,000 from this many times on. */
    private static final int FEWEST_ON_A_GRID = 12;

    private static final Pattern PER_MINUTE = Pattern.compile("(?i).*((/|per[ _]?)min|(^|[^a-z])[rq]pm($|[^a-z])).*");

    /** A number as a dashboard shows it, with a multiplier or the unit of a rate. */
    private static final Pattern FORMATTED =
            Pattern.compile("[\\d.,]+ (K|Mil|Bil)|[\\d.,]+ ?[KM]? ?([a-z]+/(s|m|min)|[a-z]+p[sm])");

    private final ColumnAssignment columns;
    private final RowSample sample;
    private final CountOptions given;
    private final RowSpacing spacing;
    private final int column;
    private final boolean named;
    private final long interval;

    /** @param times those of the sample's rows, in nanoseconds */
    public CountColumn(ColumnAssignment columns, long[] times) {
        this.columns = columns;
        sample = columns.sample;
        given = columns.settings.counts();
        spacing = RowSpacing.of(columns.layout.time().gaps() ? new long[0] : times);
        KnownLayout known = columns.layout.known();
        if (given.field() == null && known != null && known.ask() != null) {
            throw new UnreadableInputException(
                    "this " + known.title() + " holds a value per interval, and no single arrivals: " + known.ask());
        }
        int stated = given.field() == null
                ? columns.layout.knownColumn(ColumnRole.COUNT)
                : columns.given(given.kind().flag(), given.field());
        named = stated >= 0;
        column = named || given.field() != null || !columns.layout.isOpen() ? stated : find();
        interval = column < 0 ? 0 : chooseInterval(named && given.field() == null);
        if (column < 0 && given.intervalNanos() != null && given.intervalNanos() > 0) {
            throw new UnreadableInputException("--interval needs counts: give --count-field; " + sample.list());
        }
        String what = switch (given.kind()) {
            case COUNT -> "counts";
            case RATE -> "rates per " + (rateSeconds() == 1 ? "second" : "minute");
            case COUNTER -> "a running total";
        };
        columns.take(
                ColumnRole.COUNT,
                column,
                what,
                interval == 0 ? "" : ", spread at random over intervals of " + text(interval));
        if (given.kind() == Kind.COUNTER) {
            // Other series, such as the buckets of a histogram, may count the same arrivals twice.
            int series = new RunningTotals(columns).series();
            boolean disjoint = series >= 0 && sample.header(series).key().matches(".*(partition|shard)(id)?");
            columns.take(ColumnRole.SERIES, disjoint ? series : -1, "its parts, which are added up,", "");
        }
        int weights = columns.layout.knownColumn(ColumnRole.WEIGHT);
        columns.take(ColumnRole.WEIGHT, weights, "sampling weights", "");
    }

    /** The nanoseconds that each row covers, or 0 if its arrivals are simultaneous. */
    public long interval() {
        return interval;
    }

    /** Whether the user or a known layout named the column, which may then hold fractions. */
    public boolean isNamed() {
        return named;
    }

    /** The seconds that a rate is per. */
    public double rateSeconds() {
        return column >= 0 && PER_MINUTE.matcher(sample.names().get(column)).matches() ? 60 : 1;
    }

    /** A length of time in its largest whole unit. */
    public static String text(long nanos) {
        Unit unit = Unit.NANOSECONDS;
        for (Unit larger : Unit.values()) {
            unit = nanos % larger.nanos() == 0 ? larger : unit;
        }
        return nanos / unit.nanos() + " " + (unit == Unit.MINUTES ? "min" : unit);
    }

    private int find() {
        int standard = columns.named("count");
        if (standard >= 0 && numbers(standard).length > 0) {
            if (isSeries(FEWEST_TO_ASK) && (isRunningTotal(standard) || isFormatted(standard))) {
                throw question(List.of(standard));
            }
            return standard;
        }
        int empty = standard >= 0 && !columns.hasCells(standard) ? standard : -1;
        Format format = columns.layout.format();
        boolean tabular = format instanceof Table || format instanceof JsonLines || format instanceof JsonDocument;
        Long stated = given.intervalNanos();
        if ((tabular || format instanceof TextLog) && stated == null && columns.layout.known() == null) {
            askIfRunningTotal();
        }
        if (!tabular || (stated == null ? !isSeries(FEWEST_WITH_COUNTS) && !isOnACoarseGrid() : stated == 0)) {
            return empty;
        }
        List<Integer> values = IntStream.range(0, sample.names().size())
                .filter(this::isValue)
                .boxed()
                .toList();
        List<Integer> counts = values.stream().filter(this::isPlainCount).toList();
        // A load test at a steady pace also has the same number of rows in each second.
        boolean paced = spacing.usual() < SECOND || (spacing.usual() == SECOND && !spacing.single());
        if (counts.size() == 1 && (stated != null || isSeries(FEWEST_WITH_COUNTS))) {
            return counts.get(0);
        } else if (!counts.isEmpty() || (!values.isEmpty() && isSeries(FEWEST_TO_ASK) && !paced)) {
            throw question(counts.isEmpty() ? values : counts);
        }
        return empty;
    }

    /** Samples of a counter may be spaced in any way, so here the numbers have to show what they are. */
    private void askIfRunningTotal() {
        List<Integer> totals = new RunningTotals(columns).find();
        boolean askedLater = isSeries(FEWEST_TO_ASK)
                && totals.stream().allMatch(this::isValue)
                && !(columns.layout.format() instanceof TextLog);
        if (!totals.isEmpty() && !askedLater) {
            throw new UnreadableInputException(
                    "the rows look like samples of a running total, and not like single arrivals: "
                            + totals.stream()
                                    .limit(4)
                                    .map(total -> "for " + sample.show(total) + " give "
                                            + sample.flag("--counter-field", total) + "; ")
                                    .collect(Collectors.joining())
                            + "or give --count-field none if each row is one arrival");
        }
    }

    /** Busy traffic fills every second too, but with a varying number of rows. */
    private boolean isSeries(int fewest) {
        return spacing.times() >= fewest && spacing.even() && spacing.steady();
    }

    /** Whether all times are whole steps of over a second apart, as where empty intervals are left out. */
    private boolean isOnACoarseGrid() {
        return spacing.times() >= FEWEST_ON_A_GRID && spacing.grid() > SECOND;
    }

    private long chooseInterval(boolean ofLayout) {
        Long stated = given.intervalNanos();
        boolean needed = given.kind() != Kind.COUNT;
        if (given.kind() == Kind.COUNTER && !columns.layout.time().content().isOrdered()) {
            throw new UnreadableInputException("a running total must be in time order: sort the rows");
        }
        if (columns.layout.time().gaps() && (needed || (stated != null && stated > 0))) {
            throw new UnreadableInputException("gaps between arrivals cannot be counts per interval");
        }
        if (stated != null && (stated > 0 || !needed)) {
            return stated;
        }
        boolean several = Arrays.stream(numbers(column)).anyMatch(count -> count != 1);
        boolean sure = needed
                || (ofLayout && !(columns.layout.format() instanceof PatternLog))
                || columns.layout.asksForCounts();
        if (sure ? spacing.even() : several && isSeries(FEWEST_WITH_COUNTS)) {
            return spacing.usual();
        } else if (sure ? spacing.grid() >= SECOND : several && isOnACoarseGrid()) {
            return given.kind() == Kind.COUNTER ? spacing.usual() : spacing.grid();
        } else if (given.kind() == Kind.COUNTER && spacing.times() > 1) {
            return spacing.usual();
        } else if (sure) {
            throw new UnreadableInputException(
                    "the rows are not evenly spaced, so give the time that each covers with --interval");
        }
        return 0;
    }

    private UnreadableInputException question(List<Integer> values) {
        int first = values.get(0);
        String field = sample.names().get(first).isEmpty() ? String.valueOf(first + 1) : sample.describe(first);
        String others = values.stream().skip(1).limit(5).map(sample::describe).collect(Collectors.joining(", "));
        return new UnreadableInputException("the rows come at intervals of "
                + text(spacing.even() ? spacing.usual() : spacing.grid())
                + " and hold numbers, so they look like measurements. Give --count-field "
                + field
                + " if that counts the arrivals per interval, --rate-field if it is a rate per second, --counter-field if it is a"
                + " running total" + (isRunningTotal(first) ? " (as it seems to be)" : "")
                + ", or --count-field none if each row is one arrival"
                + (isFormatted(first) ? ". Export the numbers without units or formatting" : "")
                + (others.isEmpty() ? "" : ". There are also " + others));
    }

    /** The numbers of a column in row order, or none if most of its cells hold something else. */
    private double[] numbers(int of) {
        double[] numbers = Arrays.stream(columns.values(of))
                .filter(value -> !Double.isNaN(value))
                .toArray();
        long filled = sample.column(of).stream()
                .filter(cell -> !CellText.isNoValue(cell))
                .count();
        return 2L * numbers.length > filled ? numbers : new double[0];
    }

    /** Whether a column may be the measurement. What describes one request, or numbers the rows, cannot be. */
    private boolean isValue(int of) {
        ColumnName name = sample.header(of);
        double[] numbers = numbers(of);
        if (!columns.isFree(of) || columns.settings.namesAsDuration(of, sample)) {
            return false;
        } else if (isFormatted(of) || numbers.length == 0) {
            return isFormatted(of) && !name.isSize();
        }
        boolean numbering = IntStream.range(1, numbers.length).allMatch(i -> numbers[i] == numbers[i - 1] + 1);
        long different = Arrays.stream(numbers).distinct().count();
        if (name.isCount()) {
            return !numbering && (different > 1 || numbers[0] > 1);
        }
        boolean status = sample.holdsStatusCodes(of) && different <= Math.max(2, numbers.length / 10);
        boolean ofOneRequest = name.isDuration() || name.isWait() || name.isSize() || name.isLabel() || status;
        return different > 1
                && !numbering
                && (name.isRate() || name.isTally() || (!ofOneRequest && name.timeRank() == 0));
    }

    private boolean isFormatted(int of) {
        return sample.column(of).stream().anyMatch(FORMATTED.asMatchPredicate());
    }

    private boolean isPlainCount(int of) {
        return sample.header(of).isCount()
                && !isFormatted(of)
                && !isRunningTotal(of)
                && Arrays.stream(numbers(of)).allMatch(value -> value >= 0 && value == Math.rint(value));
    }

    /** Whether the numbers nearly always move one way, which counts of real traffic do not. */
    private boolean isRunningTotal(int of) {
        double[] numbers = numbers(of);
        long rises = IntStream.range(1, numbers.length)
                .filter(i -> numbers[i] > numbers[i - 1])
                .count();
        long falls = IntStream.range(1, numbers.length)
                .filter(i -> numbers[i] < numbers[i - 1])
                .count();
        return Math.max(rises, falls) >= FEWEST_TO_ASK - 1 && Math.max(rises, falls) > 10 * Math.min(rises, falls);
    }
}
