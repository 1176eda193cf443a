package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.known.KnownLayout;
import io.burstcast.ingest.read.layout.RowCondition;
import io.burstcast.ingest.read.layout.RowCursor;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tests that a row must pass to be an arrival: the user's, those of its known layout, and those that the rows call for. */
public final class RowFilter {
    /** The filter that passes every row. */
    public static final RowFilter NONE = new RowFilter(List.of(), null);

    private final List<Test> tests;
    private final @Nullable RowCondition unknown;

    private record Test(int column, String text, Predicate<String> passes) {}

    private RowFilter(List<Test> tests, @Nullable RowCondition unknown) {
        this.tests = tests;
        this.unknown = unknown;
    }

    /** A user's condition replaces the layout's on the same field. One of the layout's on a field that is absent is dropped. */
    static RowFilter of(RowSample sample, List<RowCondition> given, List<RowCondition> ofLayout) {
        List<Test> tests = new ArrayList<>();
        RowCondition unknown = null;
        for (RowCondition condition : given) {
            int column = sample.find(condition.field());
            unknown = column < 0 ? condition : unknown;
            tests.add(new Test(column, CellText.quote(condition.text()), condition::holdsFor));
        }
        List<Integer> taken = tests.stream().map(Test::column).toList();
        for (RowCondition condition : ofLayout) {
            int column = KnownLayout.find(condition.field(), sample);
            tests.add(new Test(
                    taken.contains(column) ? -1 : column, CellText.quote(condition.text()), condition::holdsFor));
        }
        tests.removeIf(test -> test.column < 0);
        return new RowFilter(tests, unknown);
    }

    /** This filter and one more test, unless the column is tested already. */
    RowFilter and(int column, String text, Predicate<String> passes) {
        return tests.stream().anyMatch(test -> test.column == column)
                ? this
                : new RowFilter(
                        Stream.concat(tests.stream(), Stream.of(new Test(column, text, passes)))
                                .toList(),
                        unknown);
    }

    /** The rows that pass. If none of the first rows does, all of them have to show what the columns hold. */
    RowSample apply(RowSample sample) {
        List<List<String>> kept = sample.rows().stream()
                .filter(row -> tests.stream()
                        .allMatch(test -> test.passes.test(test.column < row.size() ? row.get(test.column) : "")))
                .toList();
        return kept.isEmpty() ? sample : new RowSample(sample.names(), kept, sample.delimiter());
    }

    /**
     * The columns that are tested.
     *
     * @throws UnreadableInputException if the user named one that is not there
     */
    public List<Integer> columns(RowSample sample) {
        if (unknown != null) {
            throw new UnreadableInputException(
                    "--where " + CellText.quote(unknown.field()) + " is not there: " + sample.list());
        }
        return tests.stream().map(Test::column).toList();
    }

    /** Whether the current row passes, when the cursor has {@link #columns} from this slot on. */
    public boolean admits(RowCursor rows, int firstSlot) {
        for (int i = 0; i < tests.size(); i++) {
            int field = rows.field(firstSlot + i);
            if (!tests.get(i).passes.test(field < 0 ? "" : rows.text(field))) {
                return false;
            }
        }
        return true;
    }

    /** The tests in words, or empty. */
    public String describe() {
        return tests.stream().map(Test::text).collect(Collectors.joining(" and "));
    }
}
