package io.burstcast.fitting.answer.forecast;

import io.burstcast.fitting.track.Present;
import io.burstcast.fitting.track.WaitTotal;
import io.burstcast.model.ServiceTime;

/**
 * The waits that a stream's arrivals had met by some moment. Two moments give the mean wait in between, which is what a forecast is
 * judged by.
 *
 * @param offset what is taken off that mean: the service time, where the total is of response times
 * @param observed whether the total is the real system's, and not the shadow queue's
 */
public record MetWaits(WaitTotal total, double offset, boolean observed) {
    /** What is added to two waits before their ratio is taken, in mean service times. */
    static final double NEGLIGIBLE = 0.1;

    /** From the log if that tells of recent requests, and else from the shadow queue. */
    public static MetWaits of(Present present, ServiceTime service) {
        return Double.isNaN(present.latestLogged())
                ? new MetWaits(present.replayed(), 0, false)
                : new MetWaits(present.logged(), present.loggedResponses() ? service.mean() : 0, true);
    }

    /** NaN if there were too few arrivals, or the two moments have different sources. */
    public double meanSince(MetWaits earlier) {
        return observed != earlier.observed
                ? Double.NaN
                : Math.max(0, total.meanSince(earlier.total, StretchForecaster.FEWEST_FOR_A_MEAN) - offset);
    }

    /** The logarithm of the factor by which a guess is off. */
    public static double logError(double guess, double real, double serviceMean) {
        return Math.abs(Math.log((guess + NEGLIGIBLE * serviceMean) / (real + NEGLIGIBLE * serviceMean)));
    }
}
