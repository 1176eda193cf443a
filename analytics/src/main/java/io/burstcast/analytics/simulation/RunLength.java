package io.burstcast.analytics.simulation;

/**
 * How long a simulation may run, and how precise it should get. The errors are relative standard errors.
 *
 * @param stretch the events that each round adds to each group
 * @param usualRounds the rounds for which the run aims at the {@code good} error
 * @param mostRounds the rounds to which it goes on for an error above {@code fair}
 * @param poor the error above which an approximation is the better answer, unless the run refutes it
 * @param mostServers the size of the {@link ScaledPool} that stands in for a much larger one
 */
public record RunLength(
        int stretch, int usualRounds, int mostRounds, double good, double fair, double poor, int mostServers) {
    /** 4 to 48 million events, for one answer. At a standard error of 2.5%, being 10% off is four of them. */
    public static final RunLength FULL = new RunLength(250_000, 4, 12, 0.01, 0.025, 0.05, 100);

    /** 0.25 to 1 million events, so that the few dozen queues of a plan take about a second. */
    public static final RunLength BRIEF = new RunLength(16_000, 2, 4, 0.015, 0.025, 0.03, 32);

    /** 32,000 to 128,000 events, in about 10 ms. It is only for queues whose approximation is poor, so a rough result will do. */
    public static final RunLength SHORT = new RunLength(2_000, 1, 4, 0.05, 0.05, 0.12, 32);

    boolean isWorthGoingOn(int rounds, double error) {
        boolean hopeless = !(error * Math.sqrt(rounds / (double) mostRounds) < 1.5 * poor);
        return !hopeless && rounds < mostRounds && error > (rounds < usualRounds ? good : fair);
    }
}
