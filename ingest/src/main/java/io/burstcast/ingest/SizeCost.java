package io.burstcast.ingest;

/**
 * Service time for records that carry a size and no duration: {@code fixed + size / speed}.
 *
 * @param fixed seconds that every arrival costs
 * @param speed units of size (bytes, tokens) that one server works off per second
 */
public record SizeCost(double fixed, double speed) {
    /** Refuses a negative cost and a speed that is not positive. */
    public SizeCost {
        if (!(fixed >= 0 && fixed <= Limits.SERVICE_SECONDS)) {
            throw new IllegalArgumentException("the fixed cost must be between zero and a year, not " + fixed + " s");
        }
        if (!(speed > 0 && Double.isFinite(speed))) {
            throw new IllegalArgumentException("the speed must be a positive size per second, not " + speed);
        }
    }

    /** The service time in seconds. */
    public double seconds(double size) {
        return fixed + size / speed;
    }
}
