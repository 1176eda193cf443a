package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.known.EnvelopedLog;
import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A format in which a time column was found.
 *
 * @param sample the first rows that pass the filter
 * @param settings the user's, filled in from the known layout if there is one
 */
public record SourceLayout(
        Format format,
        RowSample sample,
        TimeColumn time,
        RowFilter filter,
        @Nullable KnownLayout known,
        ReadOptions settings,
        String name) {

    /** The layout of a format's rows, read as a known layout or by their content, or null if they hold no times. */
    static @Nullable SourceLayout of(Format format, RowSample all, @Nullable KnownLayout known, ReadOptions given) {
        ReadOptions settings = known == null ? given : known.fill(given, all);
        RowFilter filter = RowFilter.of(all, given.where(), known == null ? List.of() : known.where());
        RowSample sample = filter.apply(all);
        TimeColumn time = TimeColumn.choose(sample, settings);
        String name = known == null ? format.name() : known.title();
        return time == null ? null : new SourceLayout(format, sample, time, filter, known, settings, name);
    }

    SourceLayout inside(Format outer, int column, String envelope) {
        return new SourceLayout(
                new EnvelopedLog(outer, column, format),
                sample,
                time,
                filter,
                known,
                settings,
                name + " in " + envelope);
    }

    /** The same, of only the rows whose cell in a column passes a test. The text says what those rows meet. */
    public SourceLayout keeping(int column, String text, Predicate<String> passes) {
        RowFilter stricter = filter.and(column, text, passes);
        return over(format, stricter.apply(sample), stricter, time.column(), name);
    }

    /** Other rows that are made from these, with their time in a given column. */
    public SourceLayout over(Format other, RowSample rows, RowFilter tests, int column, String title) {
        TimeColumn found = time.at(rows, column, settings);
        return found.content().share == 0 ? this : new SourceLayout(other, rows, found, tests, known, settings, title);
    }

    /** The same rows, with the time in another column or unit. */
    public SourceLayout with(TimeColumn other, ReadOptions changed) {
        return new SourceLayout(format, sample, other, filter, known, changed, name);
    }

    /** The column that the known layout gives a role, or -1. */
    public int knownColumn(ColumnRole role) {
        String field = known == null ? null : known.field(role, sample);
        return field == null ? -1 : sample.find(field.substring(field.lastIndexOf('+') + 1));
    }

    /** Whether the known layout holds values per interval, and leaves it to the user to say what they are. */
    boolean asksForCounts() {
        return known != null && known.ask() != null;
    }

    /** Whether the times were found without help, and are no full times or are missing from many rows. */
    boolean isWeak() {
        return known == null
                && settings.timeField() == null
                && (!time.content().isFull() || time.content().share < 0.5);
    }

    /** Whether durations and counts have to be looked for. */
    public boolean isOpen() {
        return known == null || !known.isComplete();
    }
}
