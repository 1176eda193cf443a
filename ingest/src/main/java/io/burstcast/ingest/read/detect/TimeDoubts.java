package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.read.detect.TimeColumnProfile.Kind;
import io.burstcast.ingest.read.layout.ColumnName;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The cases in which the column that looks most like a time may be only a part of one, so that the user has to say. */
final class TimeDoubts {
    /** A number passes for a time of day about one time in three, so this many in a row are no chance. */
    private static final int FEWEST_PACKED = 12;

    private static final Pattern PACKED_CLOCK = Pattern.compile("([01]?\\d|2[0-3])[0-5]\\d[0-5]\\d");
    private static final Pattern PACKED_DATE = Pattern.compile("(19|20)?\\d\\d(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");

    private TimeDoubts() {}

    /** Refuses a time column that is in doubt. */
    static void check(SourceLayout layout) {
        TimeColumn time = layout.time();
        RowSample sample = layout.sample();
        TimeColumnProfile content = time.content();
        if (time.gaps() || content.isFull() || layout.settings().timeUnit() != null) {
            return;
        }
        String what = CellText.quote(content.example) + " in " + sample.describe(time.column());
        boolean whole =
                content.kind == Kind.NUMBER && Arrays.stream(content.values).allMatch(x -> x == Math.rint(x));
        if (whole && (isPackedClock(time) || isPackedMinutes(content) || isPackedDate(time.cells()))) {
            throw new UnreadableInputException(
                    what + " may be seconds, or the digits of a date or a time of day: give"
                            + " --time-unit s, or --time-format as in 'yyMMdd HHmmss' or 'Hmm', with --time-field A+B if it has two columns");
        }
        boolean dayNumber = content.kind == Kind.NUMBER
                && !whole
                && sample.header(time.column()).isDate();
        List<String> parts = new ArrayList<>();
        boolean lost = false;
        for (int column = 0; column < sample.names().size() && !dayNumber; column++) {
            ColumnName name = sample.header(column);
            boolean other =
                    column != time.column() && (content.kind == Kind.DATE ? name.isClockPart() : name.datePart() > 0);
            List<String> cells = sample.column(column);
            if (other && cells.stream().anyMatch(cell -> cell.matches(".*\\d.*"))) {
                lost |= cells.stream().distinct().count() > 1 || (whole && isPackedDate(cells));
            }
            if (other || column == time.column() || name.isClockPart()) {
                parts.add(CellText.clean(sample.names().get(column)));
            }
        }
        if (lost) {
            throw new UnreadableInputException(what + " may be only a part of the time: give --time-field "
                    + CellText.quote(String.join("+", parts))
                    + " and a --time-format for those cells with spaces between, or --time-field "
                    + (time.column() + 1) + " to take it alone");
        }
    }

    /** Seconds that run past 59 would show it, so the values must span a minute. */
    private static boolean isPackedClock(TimeColumn time) {
        TimeColumnProfile content = time.content();
        return content.values.length >= FEWEST_PACKED
                && content.quantile(1) - content.quantile(0) > 100
                && time.cells().stream()
                        .allMatch(cell -> PACKED_CLOCK.matcher(cell).matches())
                && time.cells().stream()
                                .map(cell -> cell.substring(cell.length() - 2))
                                .distinct()
                                .count()
                        >= FEWEST_PACKED / 2;
    }

    /** Times such as 806 and 1459, which pass the hour and yet never end in 60 to 99. Two in five other numbers would. */
    private static boolean isPackedMinutes(TimeColumnProfile content) {
        return Arrays.stream(content.values)
                                .map(value -> value % 100)
                                .distinct()
                                .count()
                        >= FEWEST_PACKED
                && content.quantile(1) - content.quantile(0) > 100
                && Arrays.stream(content.values).allMatch(value -> value >= 0 && value % 100 < 60 && value < 240_000);
    }

    private static boolean isPackedDate(List<String> cells) {
        return cells.size() >= FEWEST_PACKED
                && cells.stream().allMatch(cell -> PACKED_DATE.matcher(cell).matches());
    }

    /** Whether a column with a better name than the chosen one is empty in these rows, and so could not compete. */
    static boolean hasBetterColumnLeftBlank(SourceLayout layout) {
        List<String> names = layout.sample().names();
        int chosen = new ColumnName(names.get(layout.time().column())).timeRank();
        return layout.settings().timeField() == null
                && IntStream.range(0, names.size())
                        .anyMatch(column -> new ColumnName(names.get(column)).timeRank() > Math.max(2, chosen)
                                && layout.sample().column(column).stream().allMatch(CellText::isNoValue));
    }
}
