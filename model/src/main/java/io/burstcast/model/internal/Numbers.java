package io.burstcast.model.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as every sentence and table shows them. Times are written by {@link io.burstcast.model.Durations#format}. */
public final class Numbers {
    /** No share below this is measured or predicted well enough to be worth its digits. */
    private static final double LEAST_SHARE = 1e-4;

    private Numbers() {}

    /** Such as {@code 1 server} or {@code 20,000 arrivals}. */
    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** Two significant digits below 10, and three above. */
    public static String number(double value) {
        return digits(value, Math.abs(value) < 10 ? 2 : 3);
    }

    /** A share, with the digits of a {@link #number}. */
    public static String percent(double share) {
        return percent(share, Math.abs(share) < 0.1 ? 2 : 3);
    }

    /** The same for an estimate. It has two digits, unless those would make nearly all into all. */
    public static String roughPercent(double share) {
        return percent(share, Math.abs(share) < 0.995 ? 2 : 3);
    }

    /** The same for an estimated part of a whole, which noise may have put a little below nothing or above all. */
    public static String roughPart(double share) {
        return roughPercent(Math.max(0, Math.min(1, share)));
    }

    private static String percent(double share, int digits) {
        return share != 0 && Math.abs(share) < LEAST_SHARE ? "under 0.01%" : digits(100 * share, digits) + "%";
    }

    private static String digits(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "unknown" : "unbounded";
        }
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits));
        return Math.abs(rounded.doubleValue()) >= 1000
                ? String.format(Locale.ROOT, "%,.0f", rounded)
                : rounded.stripTrailingZeros().toPlainString();
    }
}
