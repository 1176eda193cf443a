package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Completion.Fate;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.RowCondition;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.text.StatusText;
import org.jspecify.annotations.Nullable;

/** Reads whether each row's request failed. */
record StatusCells(@Nullable RowCondition failure) {
    Fate read(RowCursor rows) {
        int field = rows.field(ColumnRole.STATUS);
        Fate stated = StatusText.of(rows.row, field);
        if (failure == null) {
            return stated;
        }
        boolean failed = failure.holdsFor(field < 0 ? "" : rows.text(field));
        return !failed ? Fate.SERVED : stated == Fate.SERVED ? Fate.REFUSED : stated;
    }
}
