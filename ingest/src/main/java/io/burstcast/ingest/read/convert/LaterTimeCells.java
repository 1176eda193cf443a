package io.burstcast.ingest.read.convert;

import static io.burstcast.ingest.text.DecimalScanner.NO_TIME;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.detect.SourceLayout;
import io.burstcast.ingest.read.detect.TimeColumn;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowCursor;

/** Reads a column of times that follow the arrival, such as the end, as the seconds since the arrival. */
final class LaterTimeCells {
    private static final long DAY = Unit.DAYS.nanos();

    private final ColumnRole role;
    private final TimeCells times;
    private final DurationCells checker;
    private final boolean timeOfDay;

    /** A column is read as the arrival's is, unless it can stand alone: one may be in milliseconds and the other written out. */
    LaterTimeCells(ColumnRole role, ColumnAssignment columns, TimeCells ofArrival, DurationCells checker) {
        this.role = role;
        this.checker = checker;
        SourceLayout layout = columns.layout;
        TimeColumn arrival = layout.time();
        TimeColumn own =
                columns.of(role) < 0 ? null : arrival.beside(layout.sample(), columns.of(role), layout.settings());
        boolean alone = own != null
                && own.content().share > 0
                && own.dates().isEmpty()
                && (own.content().isFull()
                        || layout.sample().header(own.column()).unit() != null);
        times = own != null && alone ? new TimeCells(own, layout.sample(), layout.settings()) : ofArrival;
        timeOfDay = !alone && !arrival.dates().isEmpty();
    }

    /**
     * The seconds since the arrival, or NaN. Of two readings of the dates, the nearer is right.
     *
     * @param monthFirst the other reading of the arrival's time, if its day and month are in doubt
     */
    double read(RowCursor rows, long time, long monthFirst) {
        int field = rows.field(role);
        if (rows.row.isAbsent(field)) {
            return Double.NaN;
        }
        long later = times.read(rows, field);
        if (later == NO_TIME) {
            return checker.checked(Double.NaN, rows, field);
        }
        long nanos = later - time;
        long other = (times.monthFirst() == NO_TIME ? later : times.monthFirst())
                - (monthFirst == NO_TIME ? time : monthFirst);
        long nearer = Math.abs(other) < Math.abs(nanos) ? other : nanos;
        return checker.checked((timeOfDay && nearer < -DAY / 2 ? nearer + DAY : nearer) / 1e9, rows, field);
    }
}
