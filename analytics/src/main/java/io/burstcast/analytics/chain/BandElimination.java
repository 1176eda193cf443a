package io.burstcast.analytics.chain;

import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.model.internal.Cancellation;
import java.util.Arrays;

/**
 * Gaussian elimination of a banded sub-generator M, from the last state to the first. Each pivot is the sum of the rates
 * that leave its state, so nothing is subtracted (Grassmann, Taksar and Heyman) and times of 1e300 keep their digits.
 */
final class BandElimination {
    private static final double MOST_ENTRIES = 3e7;
    private static final double MOST_WORK = 4e9;
    private static final double RESCALE = 1e100;

    private final int states;
    private final int below;
    private final int above;
    private final double[] band;
    private final double[] pivots;

    /** Move m goes from {@code from[m]} to {@code to[m]}, where {@link BlockChain#EXIT} ends the chain. */
    BandElimination(int states, int[] from, int[] to, double[] rates) {
        this.states = states;
        int down = 0;
        int up = 0;
        for (int m = 0; m < from.length; m++) {
            down = to[m] == BlockChain.EXIT ? down : Math.max(down, from[m] - to[m]);
            up = Math.max(up, to[m] - from[m]);
        }
        below = down;
        above = up;
        SolverChecks.limit("states x the reach of a move", states * (below + above + 1.0), MOST_ENTRIES);
        SolverChecks.limit("states x the reach down x the reach up", (double) states * below * above, MOST_WORK);
        band = new double[states * (below + above + 1)];
        pivots = new double[states];
        double[] exits = new double[states];
        for (int m = 0; m < from.length; m++) {
            if (to[m] == BlockChain.EXIT) {
                exits[from[m]] += rates[m];
            } else {
                band[at(from[m], to[m])] += rates[m];
            }
        }
        for (int k = states - 1; k >= 0; k--) {
            Cancellation.check();
            pivots[k] = exits[k];
            for (int j = Math.max(0, k - below); j < k; j++) {
                pivots[k] += band[at(k, j)];
            }
            for (int i = Math.max(0, k - above); i < k && pivots[k] > 0; i++) {
                double factor = band[at(i, k)] / pivots[k];
                exits[i] += factor * exits[k];
                for (int j = Math.max(0, k - below); j < k && factor > 0; j++) {
                    band[at(i, j)] += factor * band[at(k, j)];
                }
            }
        }
    }

    private int at(int row, int column) {
        return row * (below + above + 1) + below + column - row;
    }

    /** The last state from which no earlier one and no exit can be reached, or −1. */
    int root() {
        int root = states - 1;
        while (root >= 0 && pivots[root] > 0) {
            root--;
        }
        return root;
    }

    /** The distribution p with p·M = 0, for a chain without exits. */
    double[] stationary() {
        double[] p = new double[states];
        int live = root();
        p[live] = 1;
        for (int k = live + 1; k < states; k++) {
            p[k] = entering(p, k) / pivots[k];
            double size = p[k];
            for (int i = live; size > RESCALE && i <= k; i++) {
                p[i] /= size;
                live += i == live && p[i] == 0 ? 1 : 0;
            }
        }
        double total = Arrays.stream(p).sum();
        return Arrays.stream(p).map(weight -> weight / total).toArray();
    }

    private double entering(double[] row, int k) {
        double sum = 0;
        for (int i = Math.max(0, k - above); i < k; i++) {
            sum += row[i] * band[at(i, k)];
        }
        return sum;
    }

    /** (−M)⁻¹·b: from each state, the reward gathered until the exit at the rates b. It is infinite past a double's range. */
    double[] untilExit(double[] b) {
        double[] x = b.clone();
        for (int k = states - 1; k > 0; k--) {
            for (int i = Math.max(0, k - above); i < k; i++) {
                x[i] += band[at(i, k)] > 0 ? band[at(i, k)] / pivots[k] * x[k] : 0;
            }
        }
        for (int k = 0; k < states; k++) {
            for (int j = Math.max(0, k - below); j < k; j++) {
                x[k] += band[at(k, j)] > 0 ? band[at(k, j)] * x[j] : 0;
            }
            x[k] /= pivots[k];
        }
        return x;
    }

    /** start·(−M)⁻¹: the time spent in each state before the exit. */
    double[] occupancy(double[] start) {
        double[] y = start.clone();
        for (int k = states - 1; k > 0; k--) {
            for (int j = Math.max(0, k - below); j < k; j++) {
                y[j] += y[k] * band[at(k, j)] / pivots[k];
            }
        }
        for (int k = 0; k < states; k++) {
            y[k] = (y[k] + entering(y, k)) / pivots[k];
        }
        return y;
    }
}
