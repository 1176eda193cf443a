package io.burstcast.ingest.read.known;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.layout.AccessLog;
import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.Format;
import io.burstcast.ingest.read.layout.JsonDocument;
import io.burstcast.ingest.read.layout.JsonLines;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowCondition;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.layout.Table;
import io.burstcast.ingest.read.unpack.Batches;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How one tool writes its log or export. docs/reference/formats.md describes each part under its key in the YAML form. A field may be
 * written {@code a|b}, for the first of those that the source has.
 *
 * @param title what notes call it
 * @param rows how the source is split into rows
 * @param pattern the regular expression of a line that is a row, if {@code rows} says so
 * @param context that of an earlier line, whose groups hold for the rows after it
 * @param ignoresOtherLines whether lines that match neither are usual, and no fault
 * @param contains a regular expression that marks JSON whose batches are to be unpacked
 * @param batches unpacks them
 * @param has the fields that must be there
 * @param shows the rest of the signature: conditions that some row must meet
 * @param where the conditions of a row that is an arrival
 * @param inner the field that holds a line of another log, if this layout is only an envelope
 * @param ask why the user has to name the column of the counts
 * @param steps what to tell the user if rows look like the steps of one request, and nothing else shows which are
 * @param note a caveat that is shown whenever the layout is read
 * @param sample a few lines in the layout
 */
public record KnownLayout(
        String name,
        String title,
        Rows rows,
        @Nullable Pattern pattern,
        @Nullable Pattern context,
        boolean ignoresOtherLines,
        @Nullable Pattern contains,
        @Nullable Batches batches,
        List<String> has,
        List<RowCondition> shows,
        List<RowCondition> where,
        Map<ColumnRole, String> fields,
        @Nullable Unit timeUnit,
        @Nullable String timeFormat,
        Stamps stamps,
        @Nullable Unit unit,
        @Nullable String inner,
        @Nullable String ask,
        @Nullable String steps,
        @Nullable String note,
        String sample) {

    /** The ways to split a source into rows. */
    public enum Rows {
        TABLE,
        JSON,
        ACCESS,
        PATTERN,
        /** Any but a pattern. */
        ANY
    }

    /** What a row's time marks. */
    public enum Stamps {
        START,
        END,
        /** The end if the times never step backward, since such a log is written as requests end. Otherwise the start. */
        END_IF_SORTED,
        /** The data decide. */
        UNKNOWN
    }

    /** Whether rows that were split in this way have the signature. */
    public boolean fits(Format format, RowSample found) {
        boolean split = switch (rows) {
            case TABLE -> format instanceof Table;
            case JSON -> format instanceof JsonLines || format instanceof JsonDocument;
            case ACCESS -> format instanceof AccessLog;
            case PATTERN -> format instanceof PatternLog log && log.isOf(this);
            case ANY -> !(format instanceof PatternLog);
        };
        return split
                && has.stream().allMatch(field -> find(field, found) >= 0)
                && shows.stream().allMatch(condition -> isShown(condition, found));
    }

    private static boolean isShown(RowCondition condition, RowSample found) {
        int column = find(condition.field(), found);
        return column >= 0 && found.column(column).stream().anyMatch(condition::holdsFor);
    }

    /** The column of a field that may have alternatives, or -1. */
    public static int find(String field, RowSample found) {
        String there = choose(field, found);
        return there == null ? -1 : found.find(there);
    }

    /** The first alternative that the source has. A time may be several fields, joined by plus signs. */
    private static @Nullable String choose(String field, RowSample found) {
        for (String choice : field.split("\\|", -1)) {
            if (found.find(choice) >= 0
                    || (choice.contains("+")
                            && Arrays.stream(choice.split("\\+", -1)).allMatch(part -> found.find(part) >= 0))) {
                return choice;
            }
        }
        return null;
    }

    /** The field that has a role in this source, or null. */
    public @Nullable String field(ColumnRole role, RowSample found) {
        String field = fields.get(role);
        return field == null ? null : choose(field, found);
    }

    /** Whether the source has the field of the time, if the layout names one. */
    public boolean findsItsTime(RowSample found) {
        return !fields.containsKey(ColumnRole.TIME) || field(ColumnRole.TIME, found) != null;
    }

    /** Whether the layout says where durations or counts are, so that nothing is left to guess. */
    public boolean isComplete() {
        return fields.keySet().stream()
                .anyMatch(role -> !EnumSet.of(
                                ColumnRole.TIME,
                                ColumnRole.STREAM,
                                ColumnRole.SIZE,
                                ColumnRole.STATUS,
                                ColumnRole.PATH,
                                ColumnRole.HOST,
                                ColumnRole.INPUT_TOKENS,
                                ColumnRole.OUTPUT_TOKENS,
                                ColumnRole.FIRST_TOKEN,
                                ColumnRole.REQUEST)
                        .contains(role));
    }

    /** The user's settings, with this layout's time where they leave it open. */
    public ReadOptions fill(ReadOptions given, RowSample found) {
        String time = field(ColumnRole.TIME, found);
        if (time == null || (given.timeField() != null && found.find(given.timeField()) != found.find(time))) {
            return given;
        }
        boolean open = given.timeUnit() == null && given.timeFormat() == null;
        return given.withTime(time, open ? timeUnit : given.timeUnit(), open ? timeFormat : given.timeFormat());
    }
}
