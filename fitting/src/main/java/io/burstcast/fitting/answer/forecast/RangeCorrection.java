package io.burstcast.fitting.answer.forecast;

import io.burstcast.fitting.Forecast;

/**
 * Corrects a forecast's 90% range by the stream's own hits and misses (adaptive conformal inference, after Gibbs and Candès). Each
 * miss widens the range by nine times as much as each hit narrows it, so it settles where one forecast in ten misses, whatever the cause.
 */
final class RangeCorrection {
    private static final double MISSES = 0.1;

    // A miss widens the range by about 1.5/√(n + 4) after n stretches, and by a fifth in the long run. Larger
    // steps make it jump about, and smaller ones take hundreds of stretches to learn. They were set by the
    // interval score on real traces.
    private static final double FIRST_STEP = 1.5;
    private static final double PRIOR_STRETCHES = 4;
    private static final double LASTING_STEP = 0.2;

    /** A stream on which nobody waits never misses, and must not be left without a range when that changes. */
    private static final double LEAST_WIDENING = -0.15;

    /** At twenty times its width a range says nothing, and widening it further would only delay its return. */
    private static final double MOST_WIDENING = 3;

    /** This share of the median is widened with each side, so that a range of no width can grow too. */
    private static final double SEED_WIDTH = 0.1;

    private RangeCorrection() {}

    /** The widening after one more forecast than so many. Its weight is below 1 where forecasts overlap, and so miss together. */
    static double learn(double widening, long scored, boolean covered, double weight) {
        double step = Math.max(LASTING_STEP, FIRST_STEP / Math.sqrt((double) (scored + 1) * weight + PRIOR_STRETCHES));
        return Math.max(
                LEAST_WIDENING, Math.min(MOST_WIDENING, widening + step * weight * ((covered ? 0 : 1) - MISSES)));
    }

    /** The forecast with both sides of its range widened about the median. */
    static Forecast apply(Forecast drawn, double widening, double serviceMean) {
        if (widening == 0) {
            return drawn;
        }
        double floor = MetWaits.NEGLIGIBLE * serviceMean;
        double middle = drawn.mean() + floor;
        double low = middle / widened(middle / (drawn.low() + floor), widening) - floor;
        double high = middle * widened((drawn.high() + floor) / middle, widening) - floor;
        return new Forecast(
                drawn.time(),
                drawn.ahead(),
                drawn.mean(),
                Math.min(drawn.mean(), StretchForecaster.rounded(Math.max(0, low))),
                Math.max(drawn.mean(), StretchForecaster.rounded(high)),
                drawn.p99(),
                drawn.arrivals(),
                drawn.arrivalsLow(),
                drawn.arrivalsHigh(),
                drawn.loss(),
                drawn.breachProbability(),
                drawn.requiredServers(),
                drawn.outOfReach());
    }

    /** The ratio's excess over 1 is widened. A power of it would soon give a wide range an absurd end. */
    private static double widened(double ratio, double widening) {
        return Math.max(1, 1 + (ratio - 1 + SEED_WIDTH) * Math.exp(widening) - SEED_WIDTH);
    }
}
