package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.layout.ColumnRole;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives the columns beside the time their roles, and says so in words. The user's word comes first, then the known
 * layout's, and last a column's name. The durations and the counts are chosen through this too.
 */
public final class ColumnAssignment {
    public static final String NONE = "none";

    public final SourceLayout layout;
    final RowSample sample;
    final ReadOptions settings;

    private final int[] columns = new int[ColumnRole.values().length];
    private final List<String> said = new ArrayList<>();

    /** Starts with the time, the stream and the size. */
    public ColumnAssignment(SourceLayout layout) {
        this.layout = layout;
        sample = layout.sample();
        settings = layout.settings();
        Arrays.fill(columns, -1);
        columns[ColumnRole.TIME.slot] = layout.time().column();
        chooseStream();
        chooseSize();
    }

    private void chooseStream() {
        int column = given("--stream-field", settings.streamField());
        if (settings.streamField() == null && settings.stream() == null) {
            column = layout.knownColumn(ColumnRole.STREAM);
            column = column < 0 ? named("stream") : column;
            // Container logs say under that name which descriptor a line went to.
            if (column >= 0
                    && hasCells(column)
                    && Set.of("stdout", "stderr", "").containsAll(sample.column(column))) {
                column = -1;
            }
        }
        take(ColumnRole.STREAM, column, "streams", "");
    }

    private void chooseSize() {
        if (settings.sizeCost() == null) {
            return;
        }
        int column = given("--size-field", settings.sizeField());
        column = column < 0 ? layout.knownColumn(ColumnRole.SIZE) : column;
        for (int i = 0; column < 0 && i < sample.names().size(); i++) {
            column = sample.header(i).isSize() ? i : -1;
        }
        if (column < 0) {
            throw new UnreadableInputException(
                    "no column holds sizes: " + sample.list() + ". Name one with --size-field");
        }
        take(ColumnRole.SIZE, column, "sizes", "");
    }

    /** The column that a flag names, or -1 if it names none. */
    public int given(String flag, @Nullable String field) {
        int column = field == null ? -1 : sample.find(field);
        if (field != null && column < 0 && !field.equals(NONE)) {
            throw new UnreadableInputException(flag + " " + CellText.quote(field) + " is not there: " + sample.list());
        }
        return column;
    }

    int named(String key) {
        for (int column = 0; column < sample.names().size(); column++) {
            if (sample.header(column).key().equals(key) && isFree(column)) {
                return column;
            }
        }
        return -1;
    }

    public boolean isFree(int column) {
        return Arrays.stream(columns).noneMatch(taken -> taken == column)
                && !layout.time().dates().contains(column);
    }

    public boolean hasCells(int column) {
        return !sample.column(column).stream().allMatch(CellText::isNoValue);
    }

    /** The cells of a column as numbers, with NaN for those that are none. */
    double[] values(int column) {
        NumberCells numbers = new NumberCells('.');
        return sample.column(column).stream()
                .mapToDouble(cell -> numbers.scan(cell) ? numbers.number().value() : Double.NaN)
                .toArray();
    }

    void assign(ColumnRole role, int column) {
        columns[role.slot] = column;
    }

    /** Assigns a column and says so. */
    public void take(ColumnRole role, int column, String what, String how) {
        assign(role, column);
        if (column >= 0 && hasCells(column)) {
            say(what + " from " + sample.describe(column) + how);
        }
    }

    public void say(String clause) {
        said.add(clause);
    }

    public int of(ColumnRole role) {
        return columns[role.slot];
    }

    /** The column of each role, by slot, or -1. */
    public int[] all() {
        return columns.clone();
    }

    /** A reader for the numbers of a role's column. */
    public NumberCells numbers(ColumnRole role) {
        return of(role) < 0 ? new NumberCells('.') : NumberCells.of(sample, of(role), settings);
    }

    /** What was taken from where, as clauses of a sentence. */
    public List<String> clauses() {
        return said;
    }
}
