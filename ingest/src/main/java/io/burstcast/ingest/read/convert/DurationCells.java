package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.timing.DurationColumns;
import io.burstcast.ingest.text.RowFields;
import java.util.function.Consumer;

/** Reads one column of durations. A cell that holds none gives NaN, and is reported unless it says that it has no value. */
final class DurationCells {
    private final ColumnRole role;
    private final NumberCells numbers;
    private final Unit unit;
    private final RowFaults faults;

    DurationCells(ColumnRole role, ColumnAssignment columns, DurationColumns durations, Consumer<String> notes) {
        this.role = role;
        numbers = columns.numbers(role);
        unit = durations.unit(role);
        faults = new RowFaults("took no " + role.noun() + " from", notes);
    }

    /** The current row's duration in seconds. */
    double read(RowCursor rows) {
        RowFields row = rows.row;
        int field = rows.field(role);
        return row.isAbsent(field)
                ? Double.NaN
                : checked(numbers.seconds(row.bytes(), row.from(field), row.to(field), unit), rows, field);
    }

    /** A duration that was worked out from the given field, if it can be one. */
    double checked(double seconds, RowCursor rows, int field) {
        if (seconds >= 0 && seconds <= Limits.SERVICE_SECONDS) {
            return seconds;
        }
        if (!CellText.isNoValue(rows.row.text(field))) {
            faults.add(rows, seconds < 0 ? "negative" : seconds > 0 ? "over a year" : "not a number");
        }
        return Double.NaN;
    }

    void close() {
        faults.close();
    }
}
