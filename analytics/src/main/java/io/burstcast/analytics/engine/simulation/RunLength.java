package io.burstcast.analytics.engine.simulation;

/**
 * How long a model may be simulated, and how precise that should get. Lengths are in events, and errors are relative standard errors.
 *
 * @param usual the length up to which the run aims at the {@code good} error
 * @param most the length to which it goes on for an error above {@code fair}
 * @param mostServers the size of the {@link ScaledPool} that stands in for a much larger one
 */
public record RunLength(long fewest, long usual, long most, double good, double fair, int mostServers) {
    /** The same, but no longer than so many events unless the shortest is. */
    public RunLength atMost(double events) {
        return new RunLength(
                fewest,
                usual,
                (long) Math.max((double) fewest, Math.min((double) most, events)),
                good,
                fair,
                mostServers);
    }

    /** Whether to double a run. It is hopeless if even the longest would stay well above the error that it has to beat. */
    boolean isWorthGoingOn(long events, double error, double toBeat) {
        boolean hopeless = error * Math.sqrt(events / (double) most) > 1.5 * toBeat;
        return !hopeless && 2 * events <= most && error > (2 * events <= usual ? good : fair);
    }
}
