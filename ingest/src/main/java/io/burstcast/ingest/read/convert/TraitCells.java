package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Traits;
import io.burstcast.ingest.read.detect.ColumnAssignment;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.timing.DurationColumns;
import io.burstcast.ingest.text.RowFields;
import io.burstcast.ingest.text.TraitText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads each row's host, tokens and sources. */
final class TraitCells {
    private final List<String> by;
    private final NumberCells inputs;
    private final NumberCells outputs;
    private final DurationCells firstTokens;
    private final @Nullable LaterTimeCells firstTokenTimes;
    private final boolean any;

    TraitCells(
            List<String> by,
            ColumnAssignment columns,
            DurationColumns durations,
            TimeCells times,
            Consumer<String> notes) {
        this.by = by;
        inputs = columns.numbers(ColumnRole.INPUT_TOKENS);
        outputs = columns.numbers(ColumnRole.OUTPUT_TOKENS);
        firstTokens = new DurationCells(ColumnRole.FIRST_TOKEN, columns, durations, notes);
        firstTokenTimes = durations.holdsTimes(ColumnRole.FIRST_TOKEN)
                ? new LaterTimeCells(ColumnRole.FIRST_TOKEN, columns, times, firstTokens)
                : null;
        any = !by.isEmpty() || columns.of(ColumnRole.HOST) >= 0 || columns.of(ColumnRole.OUTPUT_TOKENS) >= 0;
    }

    Traits read(RowCursor rows, long time, long monthFirst) {
        if (!any) {
            return Traits.NONE;
        }
        List<String> values = new ArrayList<>(by.size());
        for (int i = 0; i < by.size(); i++) {
            values.add(text(rows, ColumnRole.SOURCES.get(i)));
        }
        return TraitText.of(
                text(rows, ColumnRole.HOST),
                number(rows, ColumnRole.INPUT_TOKENS, inputs),
                number(rows, ColumnRole.OUTPUT_TOKENS, outputs),
                firstTokenTimes == null ? firstTokens.read(rows) : firstTokenTimes.read(rows, time, monthFirst),
                by,
                values);
    }

    private static String text(RowCursor rows, ColumnRole role) {
        return rows.row.isAbsent(rows.field(role)) ? "" : rows.text(rows.field(role));
    }

    private static double number(RowCursor rows, ColumnRole role, NumberCells numbers) {
        RowFields row = rows.row;
        int field = rows.field(role);
        return !row.isAbsent(field) && numbers.scan(row.bytes(), row.from(field), row.to(field))
                ? numbers.number().value()
                : Double.NaN;
    }

    void close() {
        firstTokens.close();
    }
}
