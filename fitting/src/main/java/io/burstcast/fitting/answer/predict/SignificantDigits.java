package io.burstcast.fitting.answer.predict;

import java.math.BigDecimal;

/** Shortens the long lists of measurements in a published prediction. */
final class SignificantDigits {
    private static final int KEPT = 4;

    /** Anything smaller counts as zero, since the power of ten that would scale it is no longer exact. */
    private static final double NEGLIGIBLE = 1e-18;

    private SignificantDigits() {}

    /** A value that is not negative, to four significant digits. */
    static double round(double value) {
        if (value < NEGLIGIBLE) {
            return 0;
        }
        int decimals = decimals(value);
        double scale = Math.pow(10, Math.abs(decimals));
        return decimals >= 0 ? Math.rint(value * scale) / scale : Math.rint(value / scale) * scale;
    }

    /** The same as text without an exponent. It spares the slow search for a double's shortest digits. */
    static String text(double value) {
        if (value < NEGLIGIBLE) {
            return "0";
        }
        int decimals = decimals(value);
        return BigDecimal.valueOf(Math.round(value * Math.pow(10, decimals)), decimals)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static int decimals(double value) {
        return KEPT - 1 - (int) Math.floor(Math.log10(value));
    }
}
