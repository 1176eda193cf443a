package io.burstcast.cli.rig;

import java.util.Random;
import java.util.stream.LongStream;

/** Arrival times in epoch nanoseconds, simulated without the product's own samplers. */
public final class Traffic {
    public static final long START = 1_760_000_000_000_000_000L;
    /** The exact mean wait of {@link #bursty} at one exponential server of 28 ms, by the matrix-geometric method. */
    public static final double BURSTY_WAIT = 0.12199;

    private Traffic() {}

    /** Rates of 10 and 40 a second in turn, each for an exponential time of mean 0.2 s. */
    public static long[] bursty(long seed, double seconds) {
        Random random = new Random(seed);
        LongStream.Builder times = LongStream.builder();
        double rate = 10;
        for (double now = 0; now < seconds; ) {
            now += random.nextExponential() / (rate + 5);
            if (random.nextDouble() < rate / (rate + 5)) {
                times.add(START + (long) (now * 1e9));
            } else {
                rate = 50 - rate;
            }
        }
        return times.build().toArray();
    }
}
