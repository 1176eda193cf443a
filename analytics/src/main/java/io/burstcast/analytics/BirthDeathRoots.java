package io.burstcast.analytics;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;
import org.ejml.dense.row.linsol.lu.LinearSolverLu_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Wait moments of a birth-death MMPP at one exponential server, from the eigenvalues of K instead of from G.
 *
 * <p>Let f(s) be the transform of the tail of a batch's work. The tridiagonal matrix Q + s − δ − s·f(s)·Λ is singular at n
 * positive values of s, which are the eigenvalues of −K, and the signs of its pivots count those below any s. With their
 * null vectors as the columns of V, the {@link Ladder}'s matrices are Λ·V·diag(fj)·V⁻¹, where fj are divided differences of
 * f. So both moments need one LU decomposition.
 */
final class BirthDeathRoots {
    private final int n;
    private final double[] up;
    private final double[] down;
    private final double[] rates;
    private final double[] theta;
    private final double batchRate;

    /** {@code stages[j][i]} is the coefficient of h^(i + 1) in fj, for a service mean of 1. */
    private final double[][] stages;

    private BirthDeathRoots(Traffic traffic, double[] rates, double[] sizes) {
        n = traffic.phases;
        this.rates = rates;
        theta = traffic.theta.getDDRM().getData();
        up = new double[n];
        down = new double[n];
        for (int i = 1; i < n; i++) {
            up[i - 1] = traffic.d[0].get(i - 1, i);
            down[i] = traffic.d[0].get(i, i - 1);
        }
        stages = new double[3][sizes.length];
        double[] sums = new double[3];
        for (int i = sizes.length - 1; i >= 0; i--) {
            for (int j = 0; j < 3; j++) {
                sums[j] += j == 0 ? sizes[i] : sums[j - 1];
                stages[j][i] = sums[j];
            }
        }
        batchRate = traffic.rate / stages[1][0];
    }

    /** Null unless the phases form a chain and the batch sizes are the same in each. Arrivals must keep the phase. */
    static @Nullable BirthDeathRoots of(Traffic traffic) {
        int n = traffic.phases;
        double[] rates = new double[n];
        int busiest = 0;
        for (int i = 0; i < n; i++) {
            rates[i] = traffic.positions.get(0, i) * traffic.rate;
            busiest = rates[i] > rates[busiest] ? i : busiest;
            for (int j = 0; j < n; j++) {
                if (Math.abs(i - j) > 1 && traffic.d[0].get(i, j) != 0) {
                    return null;
                }
            }
        }
        double[] sizes = new double[traffic.batch];
        for (int k = 0; k < sizes.length; k++) {
            sizes[k] = traffic.d[k + 1].get(busiest, busiest) / rates[busiest];
            for (int i = 0; i < n; i++) {
                if (Math.abs(traffic.d[k + 1].get(i, i) - sizes[k] * rates[i]) > 1e-13 * rates[i]) {
                    return null;
                }
            }
        }
        return new BirthDeathRoots(traffic, rates, sizes);
    }

    /** Null if the roots are too close together for this method. */
    WaitMoments.@Nullable Pair moments(double mean, double delta) {
        double[] roots = roots(mean, delta);
        double[] scratch = new double[3 * n];
        DMatrixRMaj flows = new DMatrixRMaj(n, n);
        DMatrixRMaj system = new DMatrixRMaj(n, n);
        DMatrixRMaj known = new DMatrixRMaj(n, 1);
        double[] first = new double[n];
        double[] second = new double[n];
        for (int j = 0; j < n; j++) {
            if (!(j == 0 || roots[j] > roots[j - 1] * (1 + 1e-6))) {
                return null;
            }
            double h = 1 / (1 + roots[j] * mean);
            double f = mean * polynomial(stages[0], h);
            nullVector(delta - roots[j], roots[j] * f, scratch);
            double seen = 0;
            for (int i = 0; i < n; i++) {
                flows.data[j * n + i] = rates[i] * scratch[i];
                system.data[j * n + i] = scratch[i] * (1 - rates[i] * f);
                seen += theta[i] * rates[i] * scratch[i];
            }
            first[j] = mean * mean * polynomial(stages[1], h);
            second[j] = mean * mean * mean * polynomial(stages[2], h) * seen;
            known.data[j] = first[j] * seen;
        }
        LinearSolverLu_DDRM solver = new LinearSolverLu_DDRM(new LUDecompositionAlt_DDRM());
        DMatrixRMaj workload = new DMatrixRMaj(n, 1);
        solver.setA(system);
        solver.solve(known, workload);
        double w1 = dot(workload.data, rates, 0) / batchRate;
        for (int j = 0; j < n; j++) {
            known.data[j] = first[j] * dot(workload.data, flows.data, j * n) + second[j];
        }
        solver.solve(known, workload);
        double w2 = dot(workload.data, rates, 0) / batchRate;
        // The coefficients of the work ahead in the customer's own batch.
        double own1 = 0;
        double own2 = 0;
        for (int ahead = 1; ahead < stages[0].length; ahead++) {
            own1 += stages[0][ahead] * ahead * mean / stages[1][0];
            own2 += stages[0][ahead] * ahead * (ahead + 1) / 2 * mean * mean / stages[1][0];
        }
        boolean sane = w1 > 0 && 2 * w2 >= w1 * w1 && w2 < Double.POSITIVE_INFINITY;
        return sane ? new WaitMoments.Pair(w1 + own1, 2 * (w2 + w1 * own1 + own2)) : null;
    }

    /** Bisection on the count isolates each root, and Newton's method on the determinant finishes it. */
    private double[] roots(double mean, double delta) {
        double[] low = new double[n];
        double[] high = new double[n];
        double bound = 0;
        for (int i = 0; i < n; i++) {
            bound = Math.max(bound, rates[i] + 2 * (up[i] + down[i]));
        }
        Arrays.fill(low, delta);
        Arrays.fill(high, delta + 2 * bound);
        double[] roots = new double[n];
        double[] slope = new double[1];
        for (int j = 0; j < n; j++) {
            double s = Math.sqrt(low[j] * high[j]);
            for (int step = 0; step < 200; step++) {
                int below = count(s, mean, delta, slope);
                for (int i = j; i < n; i++) {
                    if (i < below) {
                        high[i] = Math.min(high[i], s);
                    } else {
                        low[i] = Math.max(low[i], s);
                    }
                }
                for (int i = 0; i < j; i++) {
                    slope[0] -= 1 / (s - roots[i]);
                }
                double next = s - 1 / slope[0];
                boolean inside = next >= low[j] && next <= high[j] && (below == j || below == j + 1);
                if ((inside && Math.abs(next - s) <= 1e-9 * s) || high[j] - low[j] <= 1e-15 * s) {
                    s = inside ? next : s;
                    break;
                }
                boolean trusted = inside
                        && (step < 30 || step % 2 == 0)
                        && ((next < 2 * s && next > 0.7 * s) || high[j] < 4 * low[j]);
                s = trusted ? next : Math.sqrt(low[j] * high[j]);
            }
            roots[j] = s;
        }
        return roots;
    }

    /** The number of roots below s. The logarithmic derivative of the determinant goes into {@code slope}. */
    private int count(double s, double mean, double delta, double[] slope) {
        double h = 1 / (1 + s * mean);
        double value = 0;
        double derivative = 0;
        for (int i = stages[0].length - 1; i >= 0; i--) {
            derivative = derivative * h + value + stages[0][i];
            value = (value + stages[0][i]) * h;
        }
        double work = s * mean * value;
        double workSlope = mean * (value - s * mean * h * h * derivative);
        int below = 0;
        double carried = 0;
        double carriedSlope = 0;
        double sum = 0;
        for (int i = 0; i < n; i++) {
            double rest = delta - s + rates[i] * work + down[i] * carried;
            double restSlope = rates[i] * workSlope - 1 + down[i] * carriedSlope;
            double inverse = 1 / nonZero(rest + up[i], s);
            below += inverse < 0 ? 1 : 0;
            sum += restSlope * inverse;
            carried = rest * inverse;
            carriedSlope = restSlope * up[i] * inverse * inverse;
        }
        slope[0] = sum;
        return below;
    }

    /** Eliminates from both ends and spreads out from the phase where they meet best. The result is in v[0..n). */
    private void nullVector(double shift, double work, double[] v) {
        double carried = 0;
        for (int i = 0; i < n; i++) {
            v[i] = shift + rates[i] * work + down[i] * carried;
            v[n + i] = nonZero(v[i] + up[i], work);
            carried = v[i] / v[n + i];
        }
        int meet = 0;
        double best = Double.POSITIVE_INFINITY;
        carried = 0;
        for (int i = n - 1; i >= 0; i--) {
            double misfit = Math.abs(v[i] + up[i] * carried);
            meet = misfit < best ? i : meet;
            best = Math.min(best, misfit);
            double rest = shift + rates[i] * work + up[i] * carried;
            v[2 * n + i] = nonZero(rest + down[i], work);
            carried = rest / v[2 * n + i];
        }
        v[meet] = 1;
        for (int i = meet - 1; i >= 0; i--) {
            v[i] = up[i] * v[i + 1] / v[n + i];
        }
        for (int i = meet + 1; i < n; i++) {
            v[i] = down[i] * v[i - 1] / v[2 * n + i];
        }
    }

    private static double nonZero(double pivot, double scale) {
        return pivot == 0 ? 1e-30 * scale : pivot;
    }

    private static double polynomial(double[] coefficients, double h) {
        double value = 0;
        for (int i = coefficients.length - 1; i >= 0; i--) {
            value = (value + coefficients[i]) * h;
        }
        return value;
    }

    private double dot(double[] left, double[] right, int offset) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += left[i] * right[offset + i];
        }
        return sum;
    }
}
