package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.DecimalScanner;
import io.burstcast.ingest.text.DurationText;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of one column: with a decimal point or comma, grouped thousands, or a unit after them. */
public final class NumberCells {
    private static final int LONGEST = 64;
    private static final Pattern PARTS = Pattern.compile("([-+]?)(\\d(?:[\\d.,' ]*\\d)?)([eE][-+]?\\d+)? ?(\\p{L}*)");
    private static final Pattern EITHER = Pattern.compile("[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern WITH_POINT =
            Pattern.compile("(\\d+|[1-9]\\d{0,2}([,' ])\\d{3}(\\2\\d{3})*)(\\.\\d+)?");
    private static final Pattern WITH_COMMA = Pattern.compile("(\\d+|[1-9]\\d{0,2}([.' ])\\d{3}(\\2\\d{3})*)(,\\d+)?");

    private static final Pattern SURE_COMMA = Pattern.compile("0,\\d+|[\\d.]+,\\d\\d?|(\\d{4,}|[\\d.]+\\.\\d{3}),\\d+");

    private final char mark;
    private final DecimalScanner number = new DecimalScanner();
    private final DurationText duration = new DurationText();
    private @Nullable Unit unit;

    /** The mark decides only numbers such as 1,234, which could be read either way. */
    public NumberCells(char mark) {
        this.mark = mark;
    }

    /** A reader with the decimal mark that a column's cells show. Refuses cells that leave it in doubt. */
    public static NumberCells of(RowSample sample, int column, ReadOptions settings) {
        if (settings.decimalMark() != null) {
            return new NumberCells(settings.decimalMark());
        }
        List<String> cells = sample.column(column);
        int points = 0;
        int commas = 0;
        boolean whole = false;
        String doubtful = null;
        for (String cell : cells) {
            Matcher parts = PARTS.matcher(cell);
            if (cell.length() > LONGEST || !parts.matches()) {
                continue;
            }
            String digits = parts.group(2);
            if (digits.indexOf('.') < 0 && digits.indexOf(',') < 0) {
                whole |= !digits.equals("0");
            } else if (parts.group(3) == null && EITHER.matcher(digits).matches()) {
                doubtful = digits;
            } else if (WITH_POINT.matcher(digits).matches()) {
                points++;
            } else if (WITH_COMMA.matcher(digits).matches()) {
                commas++;
            }
            if (points + commas == 20) {
                break;
            }
        }
        if (points + commas > 0 || doubtful == null) {
            return new NumberCells(commas > points ? ',' : '.');
        }
        char written = doubtful.charAt(doubtful.length() - 4);
        if (!whole || sample.delimiter() == ',' || (written == '.' && sample.delimiter() != ';')) {
            return new NumberCells(whole ? '.' : written);
        }
        for (List<String> row : sample.rows()) {
            if (row.stream().anyMatch(cell -> SURE_COMMA.matcher(cell).matches())) {
                return new NumberCells(',');
            }
        }
        throw new UnreadableInputException(CellText.quote(doubtful) + " in " + sample.describe(column)
                + " may have decimals or grouped thousands: give --decimal-mark . or --decimal-mark ,");
    }

    /** A reader for a column that may never be used, so that a doubt about its decimal mark is no reason to stop. */
    public static NumberCells guessed(RowSample sample, int column, ReadOptions settings) {
        try {
            return of(sample, column, settings);
        } catch (UnreadableInputException inDoubt) {
            return new NumberCells('.');
        }
    }

    /** Whether the bytes are a number. If so it is in {@link #number}, and any unit after it in {@link #unit}. */
    public boolean scan(byte[] text, int from, int to) {
        unit = null;
        return number.scanPrefix(text, from, to, mark) == to
                || (to > from
                        && to - from <= 3 * LONGEST
                        && scanUntidy(new String(text, from, to - from, StandardCharsets.UTF_8)));
    }

    public boolean scan(String cell) {
        byte[] text = cell.getBytes(StandardCharsets.UTF_8);
        return scan(text, 0, text.length);
    }

    private boolean scanUntidy(String cell) {
        Matcher parts = PARTS.matcher(CellText.tidy(cell));
        if (!parts.matches()) {
            return false;
        }
        unit = Unit.find(parts.group(4));
        String digits = parts.group(2);
        String power = parts.group(3) == null ? "" : parts.group(3);
        boolean point = WITH_POINT.matcher(digits).matches();
        boolean comma = WITH_COMMA.matcher(digits).matches();
        if ((unit == null && !parts.group(4).isEmpty()) || !(point || comma)) {
            return false;
        }
        char decimal = point ? '.' : ',';
        if (point && comma) {
            boolean either = power.isEmpty() && EITHER.matcher(digits).matches();
            decimal = either ? mark : digits.contains(",") ? ',' : '.';
        }
        StringBuilder plain = new StringBuilder(parts.group(1));
        for (int i = 0; i < digits.length(); i++) {
            char next = digits.charAt(i);
            if (next == decimal || Character.isDigit(next)) {
                plain.append(next == decimal ? '.' : next);
            }
        }
        byte[] text = plain.append(power).toString().getBytes(StandardCharsets.US_ASCII);
        return number.scan(text, 0, text.length);
    }

    /** A duration in seconds, in the given unit unless it names its own; NaN if it is none. */
    public double seconds(byte[] text, int from, int to, Unit bare) {
        if (scan(text, from, to)) {
            return unitOr(bare).toSeconds(number.value());
        }
        return duration.seconds(text, from, to, mark);
    }

    public DecimalScanner number() {
        return number;
    }

    public boolean hasUnit() {
        return unit != null;
    }

    public Unit unitOr(Unit bare) {
        return unit == null ? bare : unit;
    }
}
