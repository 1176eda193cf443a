package io.burstcast.ingest.read.detect;

import static io.burstcast.ingest.text.DecimalScanner.NO_TIME;

import io.burstcast.ingest.DateOrder;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.text.WrittenTime;
import io.burstcast.ingest.text.WrittenTime.Shape;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What the cells of one column look like as times. */
public final class TimeColumnProfile {
    private static final int GIVE_UP = 40;

    /** The kinds of time that a cell can be. */
    public enum Kind {
        NUMBER,
        DATE_AND_CLOCK,
        /** Dates, or times that are all at midnight. */
        DATE,
        NO_YEAR,
        CLOCK
    }

    public final Kind kind;

    /** The cells of that kind, in row order: numbers as they are, and written times in seconds. */
    final double[] values;

    /** The same with a place for every row, in which NaN stands for a cell of another kind. */
    public final double[] byRow;

    /** The first cell of that kind, or empty. */
    public final String example;

    /** The share of all cells that are of that kind. */
    public final double share;

    /** With {@code quick}, a column whose first cells are no times is not looked at further. */
    TimeColumnProfile(List<String> cells, ReadOptions settings, boolean quick) {
        NumberCells numbers = new NumberCells('.');
        WrittenTime written = new WrittenTime(settings.zone(), settings.timeFormat());
        Kind[] kinds = new Kind[cells.size()];
        double[] all = new double[cells.size()];
        Map<Kind, Integer> counts = new EnumMap<>(Kind.class);
        boolean clocked = false;
        int found = 0;
        for (int i = 0; i < kinds.length && !(quick && found == 0 && i > GIVE_UP); i++) {
            String cell = cells.get(i);
            byte[] text = cell.getBytes(StandardCharsets.UTF_8);
            boolean compact = settings.timeUnit() == null && isCompactDate(cell);
            if (settings.timeFormat() == null
                    && !compact
                    && cell.indexOf(':') < 0
                    && numbers.scan(text, 0, text.length)) {
                kinds[i] = Kind.NUMBER;
                all[i] = numbers.number().value();
            } else {
                Shape shape = written.scan(text, 0, text.length);
                long time = anyOrder(written);
                if (time == NO_TIME) {
                    continue;
                }
                kinds[i] = shape == Shape.NO_DATE ? Kind.CLOCK : shape == Shape.NO_YEAR ? Kind.NO_YEAR : Kind.DATE;
                clocked |= written.hasClock() && !written.isMidnight();
                all[i] = (double) time / 1e9;
            }
            counts.put(kinds[i], counts.getOrDefault(kinds[i], 0) + 1);
            found++;
        }
        Kind commonest = Kind.NUMBER;
        for (Kind other : Kind.values()) {
            commonest = counts.getOrDefault(other, 0) > counts.getOrDefault(commonest, 0) ? other : commonest;
        }
        values = new double[counts.getOrDefault(commonest, 0)];
        for (int i = 0, kept = 0; i < kinds.length; i++) {
            if (kinds[i] == commonest) {
                values[kept++] = all[i];
            } else {
                all[i] = Double.NaN;
            }
        }
        byRow = all;
        kind = commonest == Kind.DATE && clocked ? Kind.DATE_AND_CLOCK : commonest;
        example = values.length == 0 ? "" : cells.get(Arrays.asList(kinds).indexOf(commonest));
        share = values.length / Math.max(1.0, cells.size());
    }

    /** 20251026005500 is a date and time; as epoch milliseconds it would be in the 27th century. */
    static boolean isCompactDate(String cell) {
        return cell.length() >= 14 && cell.startsWith("20") && cell.matches("\\d{14}(\\.\\d+)?");
    }

    private static long anyOrder(WrittenTime written) {
        for (DateOrder order : DateOrder.values()) {
            long time = written.nanos(order, NO_TIME);
            if (time != NO_TIME) {
                return time;
            }
        }
        return NO_TIME;
    }

    /** The value that this share of the values lie below. */
    public double quantile(double share) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return sorted[(int) (share * (sorted.length - 1) + 0.5)];
    }

    /** Whether these are numbers that make epoch times between 1990 and 2100. */
    public boolean isEpoch() {
        double seconds = Unit.ofEpoch(quantile(0.5)).toSeconds(quantile(0.5));
        return kind == Kind.NUMBER && seconds > 6.3e8 && seconds < 4.1e9;
    }

    /** Whether these are times with a date: written, or as epoch numbers. */
    public boolean isFull() {
        return values.length > 0 && (kind == Kind.DATE_AND_CLOCK || kind == Kind.NO_YEAR || isEpoch());
    }

    /** The median of full times, in epoch seconds. */
    double epochSeconds() {
        return kind == Kind.NUMBER ? Unit.ofEpoch(quantile(0.5)).toSeconds(quantile(0.5)) : quantile(0.5);
    }

    /** Whether the values number the rows, even if some numbers are missing: they always rise, and mostly by 1. */
    boolean isNumbering() {
        long ones = IntStream.range(1, values.length)
                .filter(i -> values[i] == values[i - 1] + 1)
                .count();
        return steps(1) == values.length - 1 && 2 * ones >= values.length - 1 && values[0] == Math.rint(values[0]);
    }

    boolean isConstant() {
        return values.length > 1 && quantile(0) == quantile(1);
    }

    /** Whether the values count the rows. */
    boolean isCounter() {
        for (int i = 1; i < values.length; i++) {
            if (values[i] != values[i - 1] + 1) {
                return false;
            }
        }
        return values.length > 1 && values[0] == Math.rint(values[0]);
    }

    /** Whether nearly all steps go the same way. */
    public boolean isOrdered() {
        return 5 * Math.min(steps(1), steps(-1)) <= steps(1) + steps(-1);
    }

    /** Whether all steps go the same way, but for the odd line that a proxy's workers wrote out of turn. */
    public boolean isSorted() {
        return 100 * Math.min(steps(1), steps(-1)) <= values.length;
    }

    private int steps(int direction) {
        int steps = 0;
        for (int i = 1; i < values.length; i++) {
            steps += direction * (values[i] - values[i - 1]) > 0 ? 1 : 0;
        }
        return steps;
    }
}
