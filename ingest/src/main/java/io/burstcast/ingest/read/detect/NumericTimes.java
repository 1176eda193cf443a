package io.burstcast.ingest.read.detect;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.layout.NumberCells;
import io.burstcast.ingest.read.layout.ReadOptions;
import io.burstcast.ingest.read.layout.RowSample;
import io.burstcast.ingest.read.source.CellText;
import io.burstcast.ingest.read.source.UnreadableInputException;
import io.burstcast.ingest.text.DecimalScanner;
import java.util.Locale;

/**
 * What a source's numeric times count, settled once from its first rows.
 *
 * @param serial whether they are a spreadsheet's days since the end of 1899
 */
public record NumericTimes(Unit unit, boolean serial, String description) {
    private static final long SERIAL_OF_1970 = 25_569;
    private static final double SERIAL_OF_2000 = 36_526;
    private static final double SERIAL_OF_2040 = 51_136;
    private static final double YEAR_1973 = 1e8;

    /** For numbers in a column of written times. */
    public static NumericTimes strays() {
        return new NumericTimes(Unit.SECONDS, false, "");
    }

    public static NumericTimes of(TimeColumn time, RowSample sample, NumberCells numbers, ReadOptions settings) {
        Unit stated = time.statedUnit(sample, settings);
        if (stated == null && numbers.scan(time.content().example) && numbers.hasUnit()) {
            stated = numbers.unitOr(Unit.SECONDS);
        }
        double median = time.content().quantile(0.5);
        if (time.gaps()) {
            Unit unit = stated == null ? Unit.SECONDS : stated;
            return new NumericTimes(unit, false, "gaps in " + word(unit));
        }
        String what = CellText.quote(time.content().example) + " in " + sample.describe(time.column());
        int finest = Integer.MAX_VALUE;
        for (String cell : time.cells()) {
            finest = numbers.scan(cell) ? Math.min(finest, numbers.number().lastPlace()) : finest;
        }
        boolean serialSized = median > SERIAL_OF_2000 && median < SERIAL_OF_2040;
        if (serialSized && (stated == Unit.DAYS || (stated == null && isSerial(time, sample, finest, what)))) {
            return new NumericTimes(Unit.DAYS, true, "spreadsheet day numbers");
        }
        Unit unit = stated == null ? Unit.ofEpoch(median) : stated;
        double seconds = unit.toSeconds(Math.abs(median));
        if (seconds * 1e9 > (double) Limits.TIME_NANOS) {
            throw new UnreadableInputException(
                    what + " as " + word(unit) + " is after the year 2109: give the right --time-unit");
        }
        // Windows and .NET ticks would pass for nanoseconds in 1974 and 1990.
        int earliest = unit == Unit.NANOSECONDS ? 1995 : 1985;
        if (stated == null && unit != Unit.SECONDS && seconds < (earliest - 1970) * 365.0 * 86_400) {
            throw new UnreadableInputException(what + " as epoch " + word(unit) + " is before " + earliest
                    + ", so it may count something else:" + " give --time-unit");
        }
        if (seconds > YEAR_1973 && unit.toSeconds(Math.pow(10, finest)) >= 100 && time.content().values.length > 1) {
            throw new UnreadableInputException(
                    what + " has lost its last digits, as in a spreadsheet's scientific notation:"
                            + " export the times again as whole numbers or text");
        }
        return new NumericTimes(unit, false, (seconds > YEAR_1973 ? "epoch " : "relative ") + word(unit));
    }

    /** 45956.0382 is a moment in October 2025 to a spreadsheet, and 12:45:56 to a log of seconds since midnight. */
    private static boolean isSerial(TimeColumn time, RowSample sample, int finest, String what) {
        TimeColumnProfile content = time.content();
        int onMilliseconds = 0;
        for (double value : content.values) {
            double millis = value * 86_400_000;
            onMilliseconds += Math.abs(millis - Math.rint(millis)) < 0.05 ? 1 : 0;
        }
        // With five decimals or fewer, every number of days is a whole number of milliseconds.
        boolean exact = finest < -8 && 10 * onMilliseconds > 9 * content.values.length;
        if (exact || sample.header(time.column()).isDate()) {
            return true;
        }
        if (finest > -4 || content.quantile(0.9) - content.quantile(0.1) > 30) {
            return false;
        }
        throw new UnreadableInputException(
                what + " may be a spreadsheet's day number or seconds: give --time-unit d or --time-unit s");
    }

    public static String word(Unit unit) {
        return unit.name().toLowerCase(Locale.ROOT);
    }

    /** A day number as nanoseconds since 1970 on the local clock, to the millisecond that spreadsheets keep. */
    public static long serialNanos(double days) {
        double millis = (days - SERIAL_OF_1970) * 86_400_000;
        return Math.abs(millis) * 1e6 < (double) Limits.TIME_NANOS
                ? Math.round(millis) * 1_000_000
                : DecimalScanner.NO_TIME;
    }
}
