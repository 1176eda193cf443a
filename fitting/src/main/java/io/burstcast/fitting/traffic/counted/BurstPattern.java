package io.burstcast.fitting.traffic.counted;

import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * One guess at what happened inside an interval: arrivals at random, whose rate is higher during some bursts.
 *
 * @param seed decides the lengths of the bursts and of the calms between them, and each arrival's place
 * @param height the rate in a burst over the rate outside
 * @param duty the share of the time that is in bursts
 * @param lag the seconds before the interval's end at which the last of its requests arrived. Later ones ended in the next
 * @param slowing the factor by which service took longer than in quiet intervals
 */
record BurstPattern(long seed, int bursts, double height, double duty, double lag, double slowing) {
    private static final double MOST_HEIGHT = 1000;
    private static final double MOST_DUTY = 0.9;

    static BurstPattern none(long seed, double lag) {
        return new BurstPattern(seed, 1, 1, 0.2, lag, 1);
    }

    /** Any pattern, with its height and duty even on logarithmic scales. */
    static BurstPattern any(RandomGenerator random, int mostBursts, double mostLag) {
        return new BurstPattern(
                random.nextLong(),
                (int) Math.pow(mostBursts + 1, random.nextDouble()),
                Math.pow(30, random.nextDouble()),
                0.5 * Math.pow(0.04, random.nextDouble()),
                mostLag * Math.pow(random.nextDouble(), 2),
                1);
    }

    /** The same bursts in another interval. */
    BurstPattern again(long otherSeed, double otherLag) {
        return new BurstPattern(otherSeed, bursts, height, duty, otherLag, 1);
    }

    BurstPattern slowedBy(double factor) {
        return new BurstPattern(seed, bursts, height, duty, lag, slowing * factor);
    }

    /** A pattern close to this one. */
    BurstPattern varied(RandomGenerator random, double mostLag) {
        double step = Math.exp(0.4 * random.nextGaussian() * random.nextDouble());
        return switch (random.nextInt(7)) {
            case 0 -> new BurstPattern(random.nextLong(), bursts, height, duty, lag, slowing);
            case 1, 2 ->
                new BurstPattern(seed, bursts, Math.max(1, Math.min(MOST_HEIGHT, height * step)), duty, lag, slowing);
            case 3, 4 -> new BurstPattern(seed, bursts, height, Math.min(MOST_DUTY, duty * step), lag, slowing);
            case 5 ->
                new BurstPattern(
                        seed, bursts, height, duty, Math.min(mostLag, Math.abs(lag + (step - 1) * mostLag)), slowing);
            default -> slowedBy(Math.sqrt(step));
        };
    }

    /** The rate in a burst over the mean rate. */
    double peak() {
        return height / (1 - duty + duty * height);
    }

    /** The places of so many arrivals, rising from 0 to 1. */
    double[] places(int n) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] lengths = spells(random);
        double[] places = new double[n];
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += random.nextExponential();
            places[i] = sum;
        }
        // Sums of exponential gaps over their total are sorted uniform numbers. Each is then placed by the expected
        // arrivals.
        double scale = (1 - duty + duty * height) / (sum + random.nextExponential());
        double spellStart = 0;
        double expectedBefore = 0;
        for (int i = 0, spell = 0; i < n; i++) {
            double expected = places[i] * scale;
            for (; spell < lengths.length - 1 && expected > expectedBefore + lengths[spell] * rate(spell); spell++) {
                expectedBefore += lengths[spell] * rate(spell);
                spellStart += lengths[spell];
            }
            places[i] = Math.min(1, spellStart + (expected - expectedBefore) / rate(spell));
        }
        return places;
    }

    private double rate(int spell) {
        return spell % 2 == 1 ? height : 1;
    }

    /** The shares of the time of calms and bursts in turn. The outer calms are often nothing, where a burst crosses a scrape. */
    private double[] spells(RandomGenerator random) {
        double[] lengths = new double[2 * bursts + 1];
        double[] sums = new double[2];
        for (int spell = 0; spell < lengths.length; spell++) {
            boolean cut = (spell == 0 || spell == lengths.length - 1) && random.nextInt(4) == 0;
            lengths[spell] = random.nextExponential() * (cut ? 1e-6 : 1);
            sums[spell % 2] += lengths[spell];
        }
        for (int spell = 0; spell < lengths.length; spell++) {
            lengths[spell] *= (spell % 2 == 1 ? duty : 1 - duty) / sums[spell % 2];
        }
        return lengths;
    }
}
