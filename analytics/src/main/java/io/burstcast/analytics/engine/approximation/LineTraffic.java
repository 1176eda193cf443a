package io.burstcast.analytics.engine.approximation;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.internal.Chains;
import java.util.stream.IntStream;

/** The arrivals that one of several lines receives. */
final class LineTraffic {
    /** The rate at which a locked counter slips, over the rate of the rarest event. It is too low to show in a figure. */
    private static final double SLIP = 1e-9;

    private LineTraffic() {}

    /**
     * Picks {@code turns} in {@code servers} of the customers at random, and keeps every {@code turns}-th of those. One turn
     * is random routing, and as many turns as servers is round-robin. Phase r·n + i of the result has the traffic in its
     * phase i, with r customers passed over.
     */
    static ArrivalProcess of(ArrivalProcess traffic, int servers, int turns) {
        ArrivalProcess picked = turns == servers ? traffic : traffic.thinned(turns / (double) servers);
        if (turns == 1) {
            return picked;
        }
        int n = picked.phases();
        double[][][] from = picked.matrices();
        double[][][] to = new double[(from.length - 2) / turns + 2][turns * n][turns * n];
        double rarest = picked.rate();
        for (int size = 0; size < from.length; size++) {
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    double rate = from[size][i][j];
                    for (int r = 0; r < turns && rate > 0; r++) {
                        to[(r + size) / turns][r * n + i][(r + size) % turns * n + j] += rate;
                    }
                    rarest = rate > 0 && i != j ? Math.min(rarest, rate) : rarest;
                }
            }
        }
        // Traffic can lock the counter to its phase, as when two phases alternate at each arrival in front of two
        // servers. The servers then see different traffic, and a counter that slips very rarely averages over them.
        if (isLocked(to, picked.stationary())) {
            for (int state = 0; state < turns * n; state++) {
                to[0][state][(state + n) % (turns * n)] += SLIP * rarest;
            }
        }
        return Granularity.balanced(to);
    }

    private static boolean isLocked(double[][][] d, double[] stationary) {
        double[][] moves = new double[d[0].length][d[0].length];
        for (double[][] matrix : d) {
            for (int i = 0; i < moves.length; i++) {
                for (int j = 0; j < moves.length; j++) {
                    moves[i][j] += matrix[i][j];
                }
            }
        }
        int recurrent = IntStream.range(0, stationary.length)
                .filter(i -> stationary[i] > 0)
                .findFirst()
                .orElseThrow();
        return !Chains.reachable(moves)[recurrent].get(recurrent + stationary.length);
    }
}
