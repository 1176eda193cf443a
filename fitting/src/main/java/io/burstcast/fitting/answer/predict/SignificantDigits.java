package io.burstcast.fitting.answer.predict;

import io.burstcast.model.MeasuredService;
import java.math.BigDecimal;
import java.util.StringJoiner;

/** Shortens the long lists of measurements in a published prediction. */
public final class SignificantDigits {
    private static final int KEPT = 4;

    /** Anything smaller counts as zero, since the power of ten that would scale it is no longer exact. */
    private static final double NEGLIGIBLE = 1e-18;

    private SignificantDigits() {}

    /** A value that is not negative, to four significant digits. */
    public static double round(double value) {
        if (value < NEGLIGIBLE) {
            return 0;
        }
        int decimals = decimals(value);
        double scale = Math.pow(10, Math.abs(decimals));
        return decimals >= 0 ? Math.rint(value * scale) / scale : Math.rint(value / scale) * scale;
    }

    /** Measured service times as {@link ServiceTime#parse} reads them. */
    public static String histogram(MeasuredService service) {
        double[] values = service.values();
        double[] probabilities = service.probabilities();
        StringJoiner text = new StringJoiner(",", "measured:", "");
        for (int i = 0; i < values.length; i++) {
            text.add(text(1e3 * values[i]) + "ms=" + text(probabilities[i]));
        }
        return text.toString();
    }

    /** A value as text without an exponent. It spares the slow search for a double's shortest digits. */
    private static String text(double value) {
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
