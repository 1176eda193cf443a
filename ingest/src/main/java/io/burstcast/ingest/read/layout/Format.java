package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.read.source.Lines;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One way to split a source into rows, fitted to its first lines. */
public interface Format {
    /** The name for the user, such as "CSV". */
    String name();

    RowSample sample();

    /** A clause that points to what look like durations in the lines but are in no field, or null. */
    default @Nullable String unusedDurations() {
        return null;
    }

    /** What to add after the unit of a column's durations if that is only a convention, or nothing. */
    default String doubtAboutUnit(int column) {
        return "";
    }

    /** Whether a row with a duration in this column was logged, and stamped, when that was over. */
    default boolean isWrittenAtTheEnd(int column) {
        return false;
    }

    /**
     * Starts on the whole source.
     *
     * @param columns the sample's columns that are wanted, or -1. The first slots are those of each {@link ColumnRole}
     */
    RowCursor open(Lines lines, int[] columns) throws IOException;
}
