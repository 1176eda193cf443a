package io.burstcast.fitting.traffic.kernel;

import java.util.Arrays;

/**
 * What the switching of a {@link BirthDeathChain} process adds to the second and third cumulants of its counts.
 *
 * <p>Let −r_i be the nonzero eigenvalues of the generator, v_i its eigenvectors (orthonormal under the phase shares π)
 * and d the rates less their mean. With c_i = Σ π d v_i, T_ij = Σ π v_i d v_j and f(x) = (x − 1 + e^−x)/x²:
 *
 * <pre>
 * k2(t) = 2t² Σ c_i² f(r_i t)
 * k3(t) = 6t² Σ c_i T_ij c_j (f(r_i t) − f(r_j t))/(r_j − r_i), with −t·f′(r_i t) where i = j
 * </pre>
 *
 * At rate 1 a count has the variance t + k2 and the third central moment t + 3·k2 + k3. Not thread-safe.
 */
public final class CountCumulants {
    /** Keeps the zero eigenvalue's root positive. */
    private static final double SHIFT = 1e-20;

    /**
     * Below this, f and f′ come from their series. The closed form of f′ loses digits as 1/x³ and the series' error
     * grows as x⁵; here both are under about 1e-10. {@code KernelTest} checks the moments.
     */
    private static final double SERIES_BELOW = 0.02;

    private final BirthDeathSpectrum spectrum;
    private final double[] ones;
    private final double[] c;
    private final double[] across;
    private final double[] within;
    private double second;
    private double third;

    public CountCumulants(int phases) {
        spectrum = new BirthDeathSpectrum(phases);
        ones = new double[phases];
        c = new double[phases];
        across = new double[phases];
        within = new double[phases];
        Arrays.fill(ones, 1);
        spectrum.roots[0] = SHIFT;
    }

    public void setChain(BirthDeathChain chain) {
        spectrum.solve(chain, ones, 0, SHIFT);
        int n = chain.phases();
        double[][] v = spectrum.vectors;
        for (int i = 1; i < n; i++) {
            double norm = 0;
            for (int s = 0; s < n; s++) {
                norm += chain.shares[s] * v[i][s] * v[i][s];
            }
            double scale = 1 / Math.sqrt(norm);
            for (int s = 0; s < n; s++) {
                v[i][s] *= scale;
            }
            c[i] = coupling(chain, v[i], ones);
            within[i] = c[i] * c[i] * coupling(chain, v[i], v[i]);
            across[i] = 0;
            for (int j = 1; j < i; j++) {
                double term = 2 * c[i] * c[j] * coupling(chain, v[i], v[j]) / (spectrum.roots[j] - spectrum.roots[i]);
                across[i] += term;
                across[j] -= term;
            }
        }
    }

    private static double coupling(BirthDeathChain chain, double[] left, double[] right) {
        double sum = 0;
        for (int s = 0; s < left.length; s++) {
            sum += chain.shares[s] * left[s] * (chain.rates[s] - 1) * right[s];
        }
        return sum;
    }

    /** Computes {@link #second} and {@link #third} for counts over the width {@code t}. */
    public void setWidth(double t) {
        second = 0;
        third = 0;
        for (int i = 1; i < c.length; i++) {
            double x = spectrum.roots[i] * t;
            double f = rise(x);
            second += 2 * t * t * c[i] * c[i] * f;
            third += 6 * t * t * (across[i] * f + within[i] * t * decline(x, f));
        }
    }

    /** f(x). */
    public static double rise(double x) {
        if (x < SERIES_BELOW) {
            return 1.0 / 2 - x * (1.0 / 6 - x * (1.0 / 24 - x * (1.0 / 120 - x / 720)));
        }
        return (x - 1 + (x > 40 ? 0 : Math.exp(-x))) / (x * x);
    }

    /** −f′(x). */
    public static double decline(double x) {
        return decline(x, rise(x));
    }

    private static double decline(double x, double f) {
        if (x < SERIES_BELOW) {
            return 1.0 / 6 - x * (1.0 / 12 - x * (1.0 / 40 - x * (1.0 / 180 - x / 1008)));
        }
        return ((2 + x) * f - 1) / x;
    }

    public double second() {
        return second;
    }

    public double third() {
        return third;
    }
}
