package io.burstcast.model;

import java.util.SplittableRandom;

/** One endless sample path of an arrival process, which starts at time 0 in its stationary phase. Not thread-safe. */
public final class Sampler {
    private final SplittableRandom random;
    private final Choice[] moves;
    private final boolean marked;
    private int phase;
    private int label;
    private double time;

    /** {@code d[k]} for k ≥ 1 holds the arrivals of batch size k, or of mark k − 1 if {@code marked}. */
    Sampler(double[][][] d, double[] stationary, boolean marked, long seed) {
        int n = stationary.length;
        this.marked = marked;
        // Split, so that a generator made from the same seed for service times is independent of this one.
        random = new SplittableRandom(seed).split();
        moves = new Choice[n];
        for (int i = 0; i < n; i++) {
            double[] rates = new double[d.length * n];
            for (int k = 0; k < d.length; k++) {
                System.arraycopy(d[k][i], 0, rates, k * n, n);
            }
            moves[i] = new Choice(rates);
        }
        phase = new Choice(stationary).draw(random);
    }

    /** Moves to the next arrival and returns its time in seconds since the start. */
    public double nextTime() {
        do {
            time += random.nextExponential() / moves[phase].total();
            int move = moves[phase].draw(random);
            label = move / moves.length;
            phase = move % moves.length;
        } while (label == 0);
        return time;
    }

    /** How many customers came at the time last returned. */
    public int batch() {
        return marked ? 1 : label;
    }

    /** The mark of the arrival last returned, counted from 0; always 0 for an unmarked process. */
    public int mark() {
        return marked ? label - 1 : 0;
    }
}
