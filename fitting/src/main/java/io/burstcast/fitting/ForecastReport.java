package io.burstcast.fitting;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is published of a live stream's future.
 *
 * @param problem why there are no forecasts
 * @param cycle {@code none}, {@code day} or {@code week}: the one that has proved itself on this stream
 * @param cycleRatio the cycle's rate now over its mean rate; null without one
 * @param backlog the wait of an arrival now, in seconds
 * @param backlogObserved whether that comes from the real system, and not from the shadow queue
 * @param stretches the latest forecast for each configured length
 * @param scores how the earlier ones came out, for each length of which some have
 */
public record ForecastReport(
        @Nullable String problem,
        String cycle,
        @Nullable Double cycleRatio,
        @Nullable Double backlog,
        boolean backlogObserved,
        List<Forecast> stretches,
        List<Score> scores) {
    /** The same without forecasts, for a stream whose window no longer describes it. */
    public ForecastReport withdrawn(String why) {
        return new ForecastReport(why, cycle, cycleRatio, null, false, List.of(), scores);
    }

    /**
     * Forecasts against the mean wait that came. The averages weigh about the last 500, which cover 50 stretches.
     *
     * @param scored how many there have been
     * @param error the geometric mean of the factor by which they were off: 1 is perfect. A tenth of a service time is added to both
     *     waits, so that those near 0 count as equal
     * @param lastStretchError the same for the guess that each stretch repeats the one before
     * @param coverage the share that came within the 90% range
     * @param lastWait the mean wait of the latest stretch that was scored
     * @param observed whether the latest truth was the real system's, and not the shadow queue's
     * @param widening what these scores have taught: the logarithm of the factor by which the range is widened, or narrowed if it is below 0
     */
    public record Score(
            double ahead,
            long scored,
            double error,
            double lastStretchError,
            double coverage,
            double lastWait,
            boolean observed,
            double widening) {
        /** A score that leaves the range as it is. */
        public Score(
                double ahead,
                long scored,
                double error,
                double lastStretchError,
                double coverage,
                double lastWait,
                boolean observed) {
            this(ahead, scored, error, lastStretchError, coverage, lastWait, observed, 0);
        }
    }
}
