package io.burstcast.analytics.engine.approximation;

/**
 * The constants that say where between its limits a {@link GeneralPool} lies. {@code TuningFit}, among the tests, fits them to simulations
 * of random pools and prints {@link #FITTED}. Times are in mean service times.
 *
 * @param rivals if a share P waits for w on average, a wait at c servers lasts like the first to finish of
 *     1 + rivals·w^rivalsPower·c^sizePower / (P·(1 + w / longWait)) servers. The last factor gives the heavy-traffic limit
 * @param filling the part of its chance of filling the servers that the mean wait takes from the first stand-in, if waits are rare
 * @param fadingScale whether the servers fill depends on the service time at this factor times the rate at which bursts fade
 * @param shareScale the share that waits depends on it at this factor times the root of that rate
 * @param sharePower even without bursts, more wait where the service varies more: by this power of the grain, if waits are rare
 * @param shape how much of the shape of the time until a server is free shows in a wait that is no longer than that time
 * @param surge only long bursts fill a pool whose spare servers are near their height. With r the spare servers over the sum of that height
 *     and surgeNoise standard deviations of the pool's own noise, bursts count as fading 1 + (r / surge)^6 times more slowly
 */
public record Tuning(
        double rivals,
        double rivalsPower,
        double sizePower,
        double longWait,
        double filling,
        double fadingScale,
        double shareScale,
        double sharePower,
        double shape,
        double surge,

        double surgeNoise) {
    public static final Tuning FITTED =
            new Tuning(0.0876, 0.548, 0.31, 1.97, 0.769, 0.511, 0.763, 0.0575, 0.736, 0.18, 13.5);
}
