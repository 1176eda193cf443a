package io.burstcast.model;

/** The named arrival processes. Rates are per second. A bad argument is refused with a message that names the entry. */
public final class Processes {
    private Processes() {}

    /** The Poisson process. */
    public static ArrivalProcess poisson(double rate) {
        return ArrivalProcess.balanced(new double[1][1], new double[][] {{Require.positive("the rate", rate)}});
    }

    /** The Markov-modulated Poisson process: Poisson at {@code rates[i]} while a chain with generator q is in i. */
    public static ArrivalProcess mmpp(double[][] q, double[] rates) {
        int n = ArrivalProcess.checkPhases(q.length);
        Require.generator("Q", q);
        Require.nonNegative("rates", rates, n);
        double[][] d1 = new double[n][n];
        for (int i = 0; i < n; i++) {
            d1[i][i] = rates[i];
        }
        return ArrivalProcess.balanced(q, d1);
    }

    /** The Markovian transition counting process: one arrival at each move of a chain with generator q. */
    public static ArrivalProcess mtcp(double[][] q) {
        int n = ArrivalProcess.checkPhases(q.length);
        Require.generator("Q", q);
        double[][] d1 = new double[n][];
        for (int i = 0; i < n; i++) {
            d1[i] = q[i].clone();
            d1[i][i] = 0;
        }
        return ArrivalProcess.balanced(new double[n][n], d1);
    }

    /** The renewal process whose gaps have the given distribution: D0 = T and D1 = −T·1·α. */
    public static ArrivalProcess renewal(PhaseType gap) {
        double[] alpha = gap.initial();
        double[] exits = gap.exitRates();
        double[][] d1 = new double[alpha.length][alpha.length];
        for (int i = 0; i < alpha.length; i++) {
            for (int j = 0; j < alpha.length; j++) {
                d1[i][j] = exits[i] * alpha[j];
            }
        }
        return ArrivalProcess.balanced(gap.generator(), d1);
    }
}
