package io.burstcast.model.internal;

import java.util.Arrays;
import java.util.BitSet;

/**
 * Continuous-time Markov chains given by the off-diagonal entries of a matrix. The diagonal is never read and nothing is
 * subtracted (Grassmann, Taksar and Heyman), so each entry of a result is accurate however widely the rates differ.
 */
public final class Chains {
    private Chains() {}

    /** The states that can be reached from each state, itself included. */
    public static BitSet[] reachable(double[][] rates) {
        int n = rates.length;
        BitSet[] reach = new BitSet[n];
        for (int i = 0; i < n; i++) {
            reach[i] = new BitSet(n);
            for (int j = 0; j < n; j++) {
                reach[i].set(j, i == j || rates[i][j] > 0);
            }
        }
        for (int k = 0; k < n; k++) {
            for (int i = 0; i < n; i++) {
                if (reach[i].get(k)) {
                    reach[i].or(reach[k]);
                }
            }
        }
        return reach;
    }

    /** The stationary distribution of a chain with one closed class. Transient states get exactly 0. */
    public static double[] stationary(double[][] rates) {
        int n = rates.length;
        double[][] a = copy(rates);
        double[] leaving = new double[n];
        int root = 0;
        for (int k = n - 1; k > 0; k--) {
            for (int j = 0; j < k; j++) {
                leaving[k] += a[k][j];
            }
            if (leaving[k] == 0) {
                root = k; // no lower state can be reached, so all of them are transient
                break;
            }
            for (int j = 0; j < k; j++) {
                a[k][j] /= leaving[k];
            }
            for (int i = 0; i < k; i++) {
                for (int j = 0; j < k && a[i][k] != 0; j++) {
                    a[i][j] += a[i][k] * a[k][j];
                }
            }
        }
        double[] p = new double[n];
        p[root] = 1;
        for (int k = root + 1; k < n; k++) {
            double entering = 0;
            for (int i = root; i < k; i++) {
                entering += p[i] * a[i][k];
            }
            // Normalised at each step, as the ratio of two probabilities can exceed the range of a double.
            for (int i = root; i < k; i++) {
                p[i] *= leaving[k] / (leaving[k] + entering);
            }
            p[k] = entering / (leaving[k] + entering);
        }
        return p;
    }

    /**
     * The expected time in each state before the chain is killed: the inverse of −T, where T has the given off-diagonal
     * rates and row i of T sums to −{@code killing[i]}. Killing must be reachable from every state.
     */
    public static double[][] occupancy(double[][] rates, double[] killing) {
        int n = rates.length;
        double[][] a = copy(rates);
        double[] kill = killing.clone();
        double[][] x = new double[n][n];
        for (int k = 0; k < n; k++) {
            x[k][k] = 1;
        }
        for (int k = 0; k < n; k++) {
            double pivot = kill[k];
            for (int j = k + 1; j < n; j++) {
                pivot += a[k][j];
            }
            kill[k] /= pivot;
            for (int j = 0; j <= k; j++) {
                x[k][j] /= pivot;
            }
            for (int j = k + 1; j < n; j++) {
                a[k][j] /= pivot;
            }
            for (int i = k + 1; i < n; i++) {
                kill[i] += a[i][k] * kill[k];
                addMultiple(a[i], a[i][k], a[k], k + 1, n);
                addMultiple(x[i], a[i][k], x[k], 0, k + 1);
            }
        }
        for (int k = n - 2; k >= 0; k--) {
            for (int j = k + 1; j < n; j++) {
                addMultiple(x[k], a[k][j], x[j], 0, n);
            }
        }
        return x;
    }

    /** A copy that shares no row with the original. */
    public static double[][] copy(double[][] matrix) {
        double[][] copy = new double[matrix.length][];
        Arrays.setAll(copy, i -> matrix[i].clone());
        return copy;
    }

    private static void addMultiple(double[] target, double factor, double[] source, int from, int to) {
        if (factor != 0) {
            for (int j = from; j < to; j++) {
                target[j] += factor * source[j];
            }
        }
    }
}
