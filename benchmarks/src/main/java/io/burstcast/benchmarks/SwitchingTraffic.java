package io.burstcast.benchmarks;

import io.burstcast.ingest.ArrivalSink;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;

/**
 * Poisson traffic whose rate switches between two levels, for the change detector's trials. Rates are per second, and
 * sojourns are exponential with these means in seconds.
 *
 * @param batch the mean of the geometric number of arrivals at each instant
 * @param profile multiplies the rate, by the time in seconds
 */
record SwitchingTraffic(
        double low, double high, double lowSojourn, double highSojourn, double batch, DoubleUnaryOperator profile) {
    static final long START = 1_760_000_000_000_000_000L;

    static SwitchingTraffic poisson(double rate) {
        return switching(rate, rate, 10);
    }

    static SwitchingTraffic switching(double low, double high, double sojourn) {
        return switching(low, high, sojourn, sojourn);
    }

    static SwitchingTraffic switching(double low, double high, double lowSojourn, double highSojourn) {
        return new SwitchingTraffic(low, high, lowSojourn, highSojourn, 1, time -> 1);
    }

    SwitchingTraffic inBatches(double mean) {
        return new SwitchingTraffic(low, high, lowSojourn, highSojourn, mean, profile);
    }

    SwitchingTraffic times(DoubleUnaryOperator factor) {
        return new SwitchingTraffic(low, high, lowSojourn, highSojourn, batch, factor);
    }

    /**
     * Plays the seconds from {@code from} to {@code to}. The detector sees only counts in bins of 1/256 step, so where
     * that is cheaper each bin's count is drawn at once.
     */
    void play(double from, double to, double step, RandomGenerator random, ArrivalSink sink) {
        boolean busy = random.nextDouble() * (lowSojourn + highSojourn) < highSojourn;
        for (double now = from; now < to; busy = !busy) {
            double end = Math.min(to, now + random.nextExponential() * (busy ? highSojourn : lowSojourn));
            for (; now < end; now = Math.min(end, now + step)) {
                double rate = (busy ? high : low) * profile.applyAsDouble(now);
                if (batch == 1 && rate * step > 2 * 256) {
                    playBins(now, Math.min(end, now + step), rate, step / 256, random, sink);
                } else {
                    playArrivals(now, Math.min(end, now + step), rate, random, sink);
                }
            }
        }
    }

    private void playArrivals(double from, double to, double rate, RandomGenerator random, ArrivalSink sink) {
        for (double now = from + random.nextExponential() / rate; now < to; now += random.nextExponential() / rate) {
            int count = batch == 1 ? 1 : 1 + (int) (random.nextExponential() / -Math.log(1 - 1 / batch));
            sink.accept(START + (long) (now * 1e9), ArrivalSink.NO_SERVICE, count);
        }
    }

    private static void playBins(
            double from, double to, double rate, double width, RandomGenerator random, ArrivalSink sink) {
        double chanceOfNone = Math.exp(-rate * width);
        for (long bin = (long) (from / width); bin * width < to; bin++) {
            double start = Math.max(from, bin * width);
            double length = Math.min(to, (bin + 1) * width) - start;
            double mean = rate * length;
            double chance = length > 0.999_999 * width ? chanceOfNone : Math.exp(-mean);
            int count = 0;
            for (double left = random.nextDouble() - chance; left > 0 && chance > 0; left -= chance) {
                chance *= mean / ++count;
            }
            if (count > 0) {
                sink.accept(START + (long) ((start + length / 2) * 1e9), ArrivalSink.NO_SERVICE, count);
            }
        }
    }
}
