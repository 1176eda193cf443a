package io.burstcast.fitting.traffic.kernel;

import java.util.Arrays;

/**
 * Solves Q·v = K(x)·v for a birth-death generator Q, where K(x) is diagonal with entries δ + μx/(1 + x) − slope·x.
 * There is one root x &gt; 0 for each phase. Each solution starts from the last one's roots, so the small steps of an
 * optimiser cost about one pass over the phases per root. That is the reason for this kernel: see {@code
 * QueueKernelBenchmark}. Not thread-safe.
 *
 * <h2>Where the equation comes from</h2>
 *
 * Let arrivals come at the rates Λ, one server work at the rate μ, and the observation end at the rate δ. The row p(n) of
 * the probabilities of n &gt; 0 customers, by phase, balances as
 *
 * <pre>p(n − 1)·Λ + p(n)·(Q − Λ − μ − δ) + μ·p(n + 1) = 0.</pre>
 *
 * A term p(n) = u·zⁿ with z = 1/(1 + x) turns this into u·(Q − K(x)) = 0, with Λ as the slopes. The chain is reversible,
 * so u is v times the phases' shares, entry by entry. With μ = 0 and slopes of 1, the roots are instead δ minus the
 * eigenvalues of Q, which {@link CountCumulants} needs.
 *
 * <h2>Finding the roots</h2>
 *
 * Scaling by the square roots of the shares makes (K(x) − Q)/x symmetric. It is positive definite near x = 0, and falls
 * as x grows, so each of its eigenvalues crosses 0 once. The number of roots below x is thus the number of negative
 * eigenvalues, which is the number of negative pivots in Gaussian elimination [1]. Write the pivot of phase s as up(s) +
 * r(s), where up and down are the chain's rates. Then
 *
 * <pre>r(s) = K(s) + down(s)·r(s − 1) / pivot(s − 1).</pre>
 *
 * Q's diagonal has dropped out, so no switching rate is added and later subtracted, and a slow phase keeps its digits
 * beside a fast one. The determinant is the product of the pivots, so Newton's step is −1 / Σ pivot′/pivot. The count
 * brackets the wanted root, and bisection takes over whenever Newton's method leaves the bracket or is slow.
 *
 * <h2>Finding the vectors</h2>
 *
 * Eliminating from both ends towards a phase leaves one equation there. The phase where that is closest to 0 is where
 * the vector is large, so its entry is set to 1 and the others follow by products alone. This is the twisted
 * factorisation of [2].
 *
 * <ol>
 *   <li>W. Barth, R. S. Martin and J. H. Wilkinson, "Calculation of the eigenvalues of a symmetric tridiagonal matrix by
 *       the method of bisection", Numerische Mathematik 9 (1967), 386–393.
 *   <li>I. S. Dhillon and B. N. Parlett, "Orthogonal eigenvectors and relative gaps", SIAM Journal on Matrix Analysis and
 *       Applications 25 (2004), 858–899.
 * </ol>
 */
final class BirthDeathSpectrum {
    /**
     * A Newton step below this share of the root is the last, and leaves an error of about its square. It is above the
     * optimiser's difference of 1e-5, so that such a nudge costs one pass (QueueKernelBenchmark). More would put noise
     * into the Jacobian; {@code KernelTest} compares the results with the general solver's.
     */
    private static final double CLOSE = 3e-5;

    /** Stands in for a pivot of exactly 0. Its inverse can still be squared. */
    private static final double TINY = 1e-150;

    /** A guard: bisection alone narrows any bracket of doubles to rounding in under 70 steps. */
    private static final int MOST_STEPS = 200;

    final double[] roots;

    /** The right null vector for each root. */
    final double[][] vectors;

    private final double[] forward;
    private final double[] backward;
    private final double[] twist;
    private double newtonStep;

    BirthDeathSpectrum(int phases) {
        roots = new double[phases];
        vectors = new double[phases][phases];
        forward = new double[phases];
        backward = new double[phases];
        twist = new double[phases];
        Arrays.fill(roots, 1);
    }

    void solve(BirthDeathChain chain, double[] slopes, double mu, double delta) {
        for (int k = 0; k < roots.length; k++) {
            roots[k] = root(chain, slopes, mu, delta, k);
            nullVector(chain, slopes, delta + mu * roots[k] / (1 + roots[k]), roots[k], vectors[k]);
        }
    }

    private double root(BirthDeathChain chain, double[] slopes, double mu, double delta, int k) {
        double low = k == 0 ? 0 : roots[k - 1] * (1 - CLOSE);
        double high = Double.POSITIVE_INFINITY;
        double x = roots[k] > low ? roots[k] : 2 * low;
        double lastMove = Double.POSITIVE_INFINITY;
        for (int step = 0; step < MOST_STEPS && high - low > 1e-14 * x; step++) {
            int below = rootsBelow(chain, slopes, mu, delta, x);
            low = below <= k ? x : low;
            high = below <= k ? high : x;
            double move = Math.abs(newtonStep);
            double next = x + newtonStep;
            boolean towardsRoot = (below == k || below == k + 1) && next >= low && next <= high;
            // Beside two close roots a small step proves little, so it must also be shrinking fast.
            if (towardsRoot && move < CLOSE * x && (step == 0 || move < CLOSE * CLOSE * x || move < lastMove / 100)) {
                return next;
            } else if (towardsRoot && move < 0.45 * lastMove) {
                x = next;
            } else if (high == Double.POSITIVE_INFINITY) {
                x *= 2 + step;
            } else {
                x = low == 0 ? x / (2 + step) : Math.sqrt(low * high);
            }
            lastMove = towardsRoot && x == next ? move : Double.POSITIVE_INFINITY;
        }
        return x;
    }

    private int rootsBelow(BirthDeathChain chain, double[] slopes, double mu, double delta, double x) {
        double z = 1 / (1 + x);
        double common = delta + mu * x * z;
        double commonSlope = mu * z * z;
        int negative = 0;
        double passed = 0;
        double passedSlope = 0;
        double logSlope = 0;
        for (int s = 0; s < slopes.length; s++) {
            double rest = common - slopes[s] * x + chain.down[s] * passed;
            double restSlope = commonSlope - slopes[s] + chain.down[s] * passedSlope;
            double inverse = 1 / nonZero(chain.up[s] + rest);
            negative += inverse < 0 ? 1 : 0;
            logSlope += restSlope * inverse;
            passed = rest * inverse;
            passedSlope = restSlope * inverse * chain.up[s] * inverse;
        }
        newtonStep = -1 / logSlope;
        return negative;
    }

    /** A twisted factorisation: the vector is built outwards from its largest entry. */
    private void nullVector(BirthDeathChain chain, double[] slopes, double common, double x, double[] vector) {
        int n = slopes.length;
        double passed = 0;
        for (int s = 0; s < n; s++) {
            twist[s] = common - slopes[s] * x + chain.down[s] * passed;
            forward[s] = 1 / nonZero(chain.up[s] + twist[s]);
            passed = twist[s] * forward[s];
        }
        passed = 0;
        int peak = n - 1;
        for (int s = n - 1; s >= 0; s--) {
            double rest = common - slopes[s] * x + chain.up[s] * passed;
            twist[s] = Math.abs(twist[s] + chain.up[s] * passed);
            backward[s] = 1 / nonZero(chain.down[s] + rest);
            passed = rest * backward[s];
            peak = twist[s] < twist[peak] ? s : peak;
        }
        vector[peak] = 1;
        for (int s = peak - 1; s >= 0; s--) {
            vector[s] = chain.up[s] * forward[s] * vector[s + 1];
        }
        for (int s = peak + 1; s < n; s++) {
            vector[s] = chain.down[s] * backward[s] * vector[s - 1];
        }
    }

    private static double nonZero(double pivot) {
        return pivot == 0 ? TINY : pivot;
    }
}
