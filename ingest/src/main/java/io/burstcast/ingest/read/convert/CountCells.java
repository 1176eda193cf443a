package io.burstcast.ingest.read.convert;

import static io.burstcast.ingest.text.DecimalScanner.NO_TIME;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.detect.CountColumn;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.CountOptions.Kind;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.spans.SampleFiller;
import io.burstcast.ingest.text.RowFields;
import java.util.HashMap;
import java.util.Map;

/** Reads how many arrivals each row stands for: from a count, a rate, a running total or a sampling weight. */
final class CountCells {
    /** The row has no count that can be read. */
    static final int UNREADABLE = -1;

    private final Kind kind;
    private final long interval;
    private final boolean fractions;
    private final boolean backward;
    private final double rateSeconds;
    private final double givenWeight;

    /** Whether every row is one arrival, as in most files. */
    private final boolean single;

    private final NumberCells numbers;
    private final NumberCells weights;
    private final Map<String, Series> series = new HashMap<>();
    private long start;
    private long length;
    private long resets;
    private int current;

    /** What one stream's rows carry over to its next. */
    private static final class Series {
        long time = NO_TIME;
        double value;
        int direction;

        /** The part of an arrival that rounding has left over. It starts at a half, so that the total is rounded. */
        double owed = 0.5;
    }

    CountCells(ColumnAssignment columns, CountColumn counts, ReadOptions settings) {
        kind = settings.counts().kind();
        interval = counts.interval();
        fractions = interval > 0 && counts.isNamed();
        // A rate is measured over the time before its stamp.
        backward = kind == Kind.RATE ? !settings.timeIsStart() : settings.timeIsEnd();
        rateSeconds = counts.rateSeconds();
        givenWeight = 1 / settings.counts().sampling();
        single = givenWeight == 1 && columns.of(ColumnRole.COUNT) < 0 && columns.of(ColumnRole.WEIGHT) < 0;
        numbers = columns.numbers(ColumnRole.COUNT);
        weights = columns.numbers(ColumnRole.WEIGHT);
    }

    /** The arrivals of the current row, or {@link #UNREADABLE}. */
    int read(RowCursor rows, int stream, long time) {
        start = time;
        return single ? 1 : readCount(rows, stream, time);
    }

    private int readCount(RowCursor rows, int stream, long time) {
        int field = rows.field(ColumnRole.COUNT);
        boolean empty = rows.row.isEmpty(field);
        double value = empty ? (interval > 0 ? Double.NaN : 1) : number(numbers, rows.row, field);
        if (!(value >= 0) || (!fractions && value != Math.rint(value))) {
            return UNREADABLE;
        }
        if (interval > 0) {

            String label =
                    rows.row.isEmpty(rows.field(ColumnRole.SERIES)) ? "" : rows.text(rows.field(ColumnRole.SERIES));
            current = label.hashCode() << 14;
            return inInterval(rows, series.computeIfAbsent(stream + " " + label, key -> new Series()), time, value);
        }
        if (value > Limits.COUNT) {
            throw new UnreadableInputException("line " + rows.line() + " has a count over the limit of " + Limits.COUNT
                    + ": " + CellText.quote(rows.row.text(field))
                    + ". If that is no count of arrivals, give --count-field none");
        }
        int weightField = rows.field(ColumnRole.WEIGHT);
        double weight = rows.row.isAbsent(weightField) ? givenWeight : number(weights, rows.row, weightField);
        if (weight == 1) {
            return (int) value;
        }
        return weight >= 1 && value * weight <= Limits.COUNT
                ? SampleFiller.round(value * weight, time + rows.line())
                : UNREADABLE;
    }

    private static double number(NumberCells cells, RowFields row, int field) {
        return cells.scan(row.bytes(), row.from(field), row.to(field)) && !cells.hasUnit()
                ? cells.number().value()
                : Double.NaN;
    }

    private int inInterval(RowCursor rows, Series last, long time, double value) {
        long step = last.time == NO_TIME ? 0 : time - last.time;
        length = interval;
        start = backward ? time - interval : time;
        double arrivals = switch (kind) {
            case COUNT -> value;
            case RATE -> value * (double) interval / 1e9 / rateSeconds;
            case COUNTER -> increase(rows, last, time, value);
        };
        if (kind != Kind.COUNTER && step != 0 && Math.abs(step) < interval / 2) {
            throw new UnreadableInputException("line " + rows.line() + " is only " + CountColumn.text(Math.abs(step))
                    + " from the row before, but the intervals are " + CountColumn.text(interval)
                    + ": give --interval, or --interval 0 if each row's arrivals are simultaneous");
        }
        last.time = time;
        last.value = value;
        last.owed += arrivals * givenWeight;
        int whole = (int) Math.min(last.owed, Integer.MAX_VALUE);
        last.owed -= whole;
        return whole;
    }

    /**
     * What a running total gained between this row and the one before, in either order. If it fell, it was reset and has
     * gained its whole value. A jump against the direction of time starts another series.
     */
    private double increase(RowCursor rows, Series last, long time, double value) {
        if (time == last.time) {
            throw new UnreadableInputException("line " + rows.line() + " has a second running total for the same time:"
                    + " tell the series apart with --stream-field, or pick one with --where");
        }
        int direction = last.time == NO_TIME ? 0 : Long.signum(time - last.time);
        last.direction = last.direction == 0 ? direction : last.direction;
        if (direction == 0 || direction != last.direction) {
            return 0;
        }
        start = Math.min(time, last.time);
        length = Math.abs(time - last.time);
        double earlier = direction > 0 ? last.value : value;
        double later = direction > 0 ? value : last.value;
        resets += later < earlier ? 1 : 0;
        return later < earlier ? later : later - earlier;
    }

    /** Where the last row's arrivals begin. */
    long start() {
        return start;
    }

    /** The nanoseconds that they cover. */
    long length() {
        return length;
    }

    /** A number for the last row's series, so that the arrivals of two series in one stream do not coincide. It is 0 if there is one. */
    int series() {
        return current;
    }

    boolean isRunningTotal() {
        return kind == Kind.COUNTER;
    }

    /** How often a running total fell. */
    long resets() {
        return resets;
    }
}
