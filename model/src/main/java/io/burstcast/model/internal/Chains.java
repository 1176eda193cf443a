package io.burstcast.model.internal;

import java.util.Arrays;
import java.util.BitSet;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;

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

    /** The stationary distribution of a chain with one closed class, as a row. Transient states get exactly 0. */
    public static SimpleMatrix stationary(SimpleMatrix rates) {
        int n = rates.getNumRows();
        double[] a = rates.getDDRM().data.clone();
        double[] leaving = new double[n];
        int root = 0;
        for (int k = n - 1; k > 0; k--) {
            for (int j = 0; j < k; j++) {
                leaving[k] += a[k * n + j];
            }
            if (leaving[k] == 0) {
                root = k; // no lower state can be reached, so all of them are transient
                break;
            }
            for (int j = 0; j < k; j++) {
                a[k * n + j] /= leaving[k];
            }
            for (int i = 0; i < k; i++) {
                addMultiple(a, i * n, a[i * n + k], k * n, 0, k);
            }
        }
        double[] p = new double[n];
        p[root] = 1;
        for (int k = root + 1; k < n; k++) {
            double entering = 0;
            for (int i = root; i < k; i++) {
                entering += p[i] * a[i * n + k];
            }
            // Normalised at each step, as the ratio of two probabilities can exceed the range of a double.
            for (int i = root; i < k; i++) {
                p[i] *= leaving[k] / (leaving[k] + entering);
            }
            p[k] = entering / (leaving[k] + entering);
        }
        return row(p);
    }

    /**
     * The expected time in each state before the chain is killed: the inverse of −T, where T has the given off-diagonal
     * rates and row i of T sums to −{@code killing[i]}. Killing must be reachable from every state.
     */
    public static SimpleMatrix occupancy(SimpleMatrix rates, SimpleMatrix killing) {
        int n = rates.getNumRows();
        double[] a = rates.getDDRM().data.clone();
        double[] kill = killing.getDDRM().data.clone();
        SimpleMatrix inverse = new SimpleMatrix(n, n);
        double[] x = inverse.getDDRM().data;
        for (int k = 0; k < n; k++) {
            double pivot = kill[k];
            for (int j = k + 1; j < n; j++) {
                pivot += a[k * n + j];
            }
            double scale = 1 / pivot;
            kill[k] *= scale;
            x[k * n + k] = 1;
            for (int j = 0; j <= k; j++) {
                x[k * n + j] *= scale;
            }
            for (int j = k + 1; j < n; j++) {
                a[k * n + j] *= scale;
            }
            for (int i = k + 1; i < n; i++) {
                double factor = a[i * n + k];
                kill[i] += factor * kill[k];
                addMultiple(a, i * n, factor, k * n, k + 1, n);
                addMultiple(x, i * n, factor, k * n, 0, k + 1);
            }
        }
        for (int k = n - 2; k >= 0; k--) {
            for (int j = k + 1; j < n; j++) {
                addMultiple(x, k * n, a[k * n + j], j * n, 0, n);
            }
        }
        return inverse;
    }

    /** Scales each row to sum to 1, in place. Repeated squaring would otherwise double a row's error each time. */
    public static SimpleMatrix normalize(SimpleMatrix transitions) {
        int columns = transitions.getNumCols();
        double[] a = transitions.getDDRM().data;
        SimpleMatrix sums = rowSums(transitions);
        for (int i = 0; i < transitions.getNumRows(); i++) {
            double scale = 1 / sums.get(i);
            for (int j = 0; j < columns; j++) {
                a[i * columns + j] *= scale;
            }
        }
        return transitions;
    }

    /** Sets the diagonal so that each row sums to 0, in place. */
    public static SimpleMatrix balance(SimpleMatrix rates) {
        for (int i = 0; i < rates.getNumRows(); i++) {
            rates.set(i, i, 0);
        }
        SimpleMatrix sums = rowSums(rates);
        for (int i = 0; i < rates.getNumRows(); i++) {
            rates.set(i, i, -sums.get(i));
        }
        return rates;
    }

    /** The sum of each row, as a column. */
    public static SimpleMatrix rowSums(SimpleMatrix matrix) {
        return SimpleMatrix.wrap(CommonOps_DDRM.sumRows(matrix.getDDRM(), null));
    }

    /** A row vector that holds a copy of the values. */
    public static SimpleMatrix row(double[] values) {
        return new SimpleMatrix(1, values.length, true, values);
    }

    /** A copy that shares no row with the original. */
    public static double[][] copy(double[][] matrix) {
        double[][] copy = new double[matrix.length][];
        Arrays.setAll(copy, i -> matrix[i].clone());
        return copy;
    }

    private static void addMultiple(double[] a, int target, double factor, int source, int from, int to) {
        if (factor != 0) {
            for (int j = from; j < to; j++) {
                a[target + j] += factor * a[source + j];
            }
        }
    }
}
