package io.burstcast.fitting;

import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * What the arrivals of one coming stretch will meet. Times and waits are in seconds. A single value is a median: the real one is as
 * likely to be above it as below. Waits are those of the served, if the stretch has a few arrivals at all.
 *
 * @param time when the stretch begins, on the arrivals' clock. Nothing later was known
 * @param ahead its length
 * @param mean the mean wait of its arrivals
 * @param low with {@code high}, the range that holds that mean nine times in ten
 * @param p99 the wait that 99% of its arrivals stay under
 * @param arrivals how many there will be
 * @param arrivalsLow with {@code arrivalsHigh}, their 90% range
 * @param loss the expected share that finds no room or times out; null without a capacity or a timeout
 * @param breachProbability the chance that the stretch, taken as a whole, misses the target; null without one
 * @param requiredServers the fewest servers with which that chance is at most 10%. They must also clear the backlog, if that
 *     is observed. Where no number meets the target, they are those that carry the traffic and clear the backlog within
 *     the stretch, or all that can be used. It is null if there is no target
 * @param outOfReach whether no number of servers meets the target
 */
public record Forecast(
        BigDecimal time,
        double ahead,
        double mean,
        double low,
        double high,
        double p99,
        double arrivals,
        double arrivalsLow,
        double arrivalsHigh,
        @Nullable Double loss,
        @Nullable Double breachProbability,
        @Nullable Integer requiredServers,
        boolean outOfReach) {
    /** A forecast whose servers, if it has any, meet the target. */
    public Forecast(
            BigDecimal time,
            double ahead,
            double mean,
            double low,
            double high,
            double p99,
            double arrivals,
            double arrivalsLow,
            double arrivalsHigh,
            @Nullable Double loss,
            @Nullable Double breachProbability,
            @Nullable Integer requiredServers) {
        this(
                time,
                ahead,
                mean,
                low,
                high,
                p99,
                arrivals,
                arrivalsLow,
                arrivalsHigh,
                loss,
                breachProbability,
                requiredServers,
                false);
    }
}
