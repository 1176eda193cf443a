package io.burstcast.fitting.traffic.kernel;

/**
 * A Markov-modulated Poisson process whose phase moves only to its neighbours, scaled to a mean rate of 1. Such a
 * chain is reversible, so its counts and its queue are sums of real exponentials that {@link BirthDeathSpectrum} finds quickly.
 */
public final class BirthDeathChain {
    /**
     * The factor by which a slow chain's arrival rates exceed its rates of leaving. It only has to outlast rounding, so
     * that the chain still has an equivalent MTCP after scaling.
     */
    private static final double SLOW_MARGIN = 1.001;

    public final double[] rates;
    final double[] up;
    final double[] down;
    public final double[] shares;

    /**
     * Any parameters give a valid chain. For n phases they are the logarithms of the n rates, of the total switching
     * rate across each of the n − 1 edges, and of each edge's odds of being on its upper side.
     *
     * @param slow whether each phase's arrivals must outpace its rate of leaving, as the MTCP equivalent needs. The
     *     first n parameters are then the excess
     */
    public BirthDeathChain(double[] parameters, boolean slow) {
        int n = phases(parameters);
        rates = new double[n];
        up = new double[n];
        down = new double[n];
        shares = new double[n];
        shares[0] = 1;
        double total = 1;
        for (int s = 0; s < n - 1; s++) {
            double odds = Math.exp(parameters[2 * n - 1 + s]);
            down[s + 1] = Math.exp(parameters[n + s]) / (1 + odds);
            up[s] = down[s + 1] * odds;
            shares[s + 1] = shares[s] * odds;
            total += shares[s + 1];
        }
        double mean = 0;
        for (int s = 0; s < n; s++) {
            shares[s] /= total;
            rates[s] = Math.exp(parameters[s]) + (slow ? SLOW_MARGIN * (up[s] + down[s]) : 0);
            mean += shares[s] * rates[s];
        }
        for (int s = 0; s < n; s++) {
            rates[s] /= mean;
            up[s] /= slow ? mean : 1;
            down[s] /= slow ? mean : 1;
        }
    }

    public static int phases(double[] parameters) {
        return (parameters.length + 2) / 3;
    }

    public int phases() {
        return rates.length;
    }

    /** The generator of the phase when the mean rate is {@code rate}. */
    public double[][] generator(double rate) {
        int n = phases();
        double[][] q = new double[n][n];
        for (int s = 0; s < n; s++) {
            q[s][s] = -(up[s] + down[s]) * rate;
            if (s > 0) {
                q[s][s - 1] = down[s] * rate;
                q[s - 1][s] = up[s - 1] * rate;
            }
        }
        return q;
    }
}
