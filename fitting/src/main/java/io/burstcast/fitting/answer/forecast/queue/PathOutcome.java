package io.burstcast.fitting.answer.forecast.queue;

/**
 * What the arrivals of one path met.
 *
 * @param meanWait of those that were served, or 0 if none was
 * @param slow how many of the served waited longer than the limit that was asked about
 *
 */
public record PathOutcome(double served, double lost, double meanWait, double slow) {
    public double arrivals() {
        return served + lost;
    }
}
