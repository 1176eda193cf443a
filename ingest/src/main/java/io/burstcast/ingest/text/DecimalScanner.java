package io.burstcast.ingest.text;

import io.burstcast.ingest.Limits;
import io.burstcast.ingest.Unit;

/**
 * A reusable scanner of decimal numbers that keeps 19 significant digits, which is an epoch time to the nanosecond. A
 * {@code double} keeps 16, and {@code BigDecimal} costs several objects per number.
 */
public final class DecimalScanner {
    /** Stands for a time that could not be read or is out of range. */
    public static final long NO_TIME = Long.MIN_VALUE;

    private static final long ROOM_FOR_A_DIGIT = (Long.MAX_VALUE - 9) / 10;
    private static final long[] TENS = new long[19];

    static {
        TENS[0] = 1;
        for (int i = 1; i < TENS.length; i++) {
            TENS[i] = TENS[i - 1] * 10;
        }
    }

    private long digits;
    private int exponent;
    private boolean negative;

    /** Whether the bytes are exactly one number: a sign, digits around a point, and an exponent, each optional. */
    public boolean scan(byte[] text, int from, int to) {
        return scanPrefix(text, from, to, '.') == to;
    }

    /** Scans the number that the bytes start with, and returns where it ends, or -1 if there is none. */
    public int scanPrefix(byte[] text, int from, int to, char point) {
        int at = from;
        negative = at < to && text[at] == '-';
        if (negative || (at < to && text[at] == '+')) {
            at++;
        }
        int first = at;
        digits = 0;
        at = appendDigits(text, at, to);
        int pointAt = at < to && text[at] == point ? at : -1;
        if (pointAt >= 0) {
            at = appendDigits(text, at + 1, to);
        }
        int count = at - first - (pointAt < 0 ? 0 : 1);
        if (count == 0) {
            return -1;
        }
        exponent = pointAt < 0 ? 0 : pointAt + 1 - at;
        if (count > TENS.length || digits < 0) {
            keepLeadingDigits(text, first, at);
        }
        return at + 1 < to && (text[at] | 0x20) == 'e' ? scanExponent(text, at, to) : at;
    }

    /** Returns where the digits end. More than 19 in all overflow. */
    private int appendDigits(byte[] text, int from, int to) {
        int at = from;
        for (int count = Long.BYTES; count == Long.BYTES; at += count) {
            long word = ByteWords.at(text, at);
            count = Math.min(ByteWords.leadingDigits(word), Math.max(0, to - at));
            digits = count == 0 ? digits : digits * TENS[count] + ByteWords.valueOfDigits(word, count);
        }
        return at;
    }

    private void keepLeadingDigits(byte[] text, int from, int to) {
        digits = 0;
        for (int at = from; at < to; at++) {
            if (isDigit(text[at]) && digits <= ROOM_FOR_A_DIGIT) {
                digits = digits * 10 + (text[at] - '0');
            } else if (isDigit(text[at])) {
                exponent++;
            }
        }
    }

    private int scanExponent(byte[] text, int mark, int to) {
        boolean down = text[mark + 1] == '-';
        int first = down || text[mark + 1] == '+' ? mark + 2 : mark + 1;
        int power = 0;
        int at = first;
        for (; at < to && isDigit(text[at]); at++) {
            power = Math.min(power * 10 + (text[at] - '0'), 100_000_000);
        }
        exponent += down ? -power : power;
        return at == first ? mark : at;
    }

    /** The last number scanned, to within a rounding error or two. Infinite if it is too large. */
    public double value() {
        double size;
        if (digits == 0) {
            return 0;
        } else if (exponent <= 0 && exponent > -TENS.length) {
            size = (double) digits / (double) TENS[-exponent];
        } else {
            size = (double) digits * Math.pow(10, exponent);
        }
        return negative ? -size : size;
    }

    /** The power of ten of the last digit that was written: -3 for {@code 1.250}, and 7 for {@code 1.76144E+12}. */
    public int lastPlace() {
        return exponent;
    }

    /** The last number scanned, as an amount of the unit, to the nearest nanosecond; {@link #NO_TIME} out of range. */
    public long nanos(Unit unit) {
        long size = switch (unit) {
            case NANOSECONDS -> shifted(exponent);
            case MICROSECONDS -> shifted(exponent + 3);
            case MILLISECONDS -> shifted(exponent + 6);
            case SECONDS -> shifted(exponent + 9);
            case MINUTES, HOURS, DAYS -> times(unit.nanos());
        };
        if (size < 0 || size > Limits.TIME_NANOS) {
            return NO_TIME;
        }
        return negative ? -size : size;
    }

    private long shifted(int places) {
        if (digits == 0 || places <= -TENS.length) {
            return places == -TENS.length && digits >= 5 * TENS[18] ? 1 : 0;
        }
        if (places < 0) {
            long divisor = TENS[-places];
            return digits / divisor + (digits % divisor >= divisor / 2 ? 1 : 0);
        }
        return places < TENS.length && Math.multiplyHigh(digits, TENS[places]) == 0 ? digits * TENS[places] : -1;
    }

    private long times(long unit) {
        double rough = Math.abs(value()) * (double) unit;
        if (rough > (double) Limits.TIME_NANOS) {
            return -1;
        }
        if (exponent >= 0) {
            return shifted(exponent) * unit;
        }
        if (exponent <= -TENS.length) {
            return Math.round(rough);
        }
        long divisor = TENS[-exponent];
        return digits / divisor * unit + Math.round((double) (digits % divisor) / (double) divisor * (double) unit);
    }

    /** Whether the byte is an ASCII digit. */
    public static boolean isDigit(byte character) {
        return character >= '0' && character <= '9';
    }
}
