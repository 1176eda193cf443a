package io.burstcast.model.internal;

import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** Draws an index with a probability proportional to its weight. */
public final class Choice {
    private final int[] indices;
    private final double[] cumulative;
    private final double total;

    /** For each of equal parts of the total, where a search for a point in it starts (Chen and Asau's guide table). */
    private final int[] guide;

    public Choice(double[] weights) {
        indices = IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray();
        cumulative = new double[indices.length];
        double sum = 0;
        for (int i = 0; i < indices.length; i++) {
            sum += weights[indices[i]];
            cumulative[i] = sum;
        }
        total = sum;
        // A power of two divides the unit interval without rounding. With four parts to an index, most searches take no
        // step.
        guide = new int[Integer.highestOneBit(4 * indices.length + 1)];
        for (int part = 1; part < guide.length; part++) {
            guide[part] = search(guide[part - 1], (double) part / guide.length);
        }
    }

    public double total() {
        return total;
    }

    public int draw(RandomGenerator random) {
        double share = random.nextDouble();
        return indices[search(guide[(int) (share * guide.length)], share)];
    }

    private int search(int from, double share) {
        double point = share * total;
        int at = from;
        while (at + 1 < cumulative.length && cumulative[at] <= point) {
            at++;
        }
        return at;
    }
}
