package io.burstcast.model;

import java.util.Arrays;
import java.util.SplittableRandom;

/** One endless sample path of an arrival process, which starts at time 0 in its stationary phase. Not thread-safe. */
public final class Sampler {
    private final SplittableRandom random;
    private final Choice[] moves;
    private final int sizes;
    private int phase;
    private int label;
    private double time;

    /** {@code d[mark][k]} holds the batches of k customers with that mark, and {@code d[0][0]} the silent moves. */
    Sampler(double[][][][] d, double[] stationary, long seed) {
        int n = stationary.length;
        sizes = Arrays.stream(d).mapToInt(mark -> mark.length).max().orElseThrow();
        // Split, so that a generator made from the same seed for service times is independent of this one.
        random = new SplittableRandom(seed).split();
        moves = new Choice[n];
        for (int i = 0; i < n; i++) {
            double[] rates = new double[d.length * sizes * n];
            for (int mark = 0; mark < d.length; mark++) {
                for (int k = mark == 0 ? 0 : 1; k < d[mark].length; k++) {
                    System.arraycopy(d[mark][k][i], 0, rates, (mark * sizes + k) * n, n);
                }
            }
            moves[i] = new Choice(rates);
        }
        phase = new Choice(stationary).draw(random);
    }

    /** Moves to the next arrival and returns its time in seconds since the start. */
    public double nextTime() {
        time += nextGap();
        return time;
    }

    private double nextGap() {
        double gap = 0;
        do {
            gap += random.nextExponential() / moves[phase].total();
            int move = moves[phase].draw(random);
            label = move / moves.length;
            phase = move % moves.length;
        } while (label == 0);
        return gap;
    }

    /** How many customers came at the time last returned. */
    public int batch() {
        return label % sizes;
    }

    /** The mark of the arrival last returned, counted from 0; always 0 for an unmarked process. */
    public int mark() {
        return label / sizes;
    }
}
