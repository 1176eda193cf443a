package io.burstcast.fitting;

import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Traffic turned burstier or calmer. Times and waits are in seconds.
 *
 * @param time when the change was detected
 * @param began when it is estimated to have begun
 * @param scale the counting width at which it shows most
 * @param size burstiness after the change as a multiple of that before, at this scale
 * @param p99Before the predicted p99 wait before the change, if known
 * @param p99After the predicted p99 wait after it, if known
 */
public record Change(
        BigDecimal time,
        BigDecimal began,
        Direction direction,
        double scale,
        double size,
        @Nullable Double p99Before,
        @Nullable Double p99After) {

    /** Which way burstiness moved. */
    public enum Direction {
        /** Burstier. */
        UP,
        /** Calmer. */
        DOWN;

        /** {@code up} or {@code down}. */
        @JsonValue
        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
