package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.traffic.future.TrafficPaths;

/**
 * How much the arrivals within a cell make one line of a pool wait, by the cell's load. Values are worked out as they are needed, on
 * a grid that is finest near a load of 1. Not thread-safe.
 *
 * <p>A queue feels the dispersion of counts over the time that it takes to forget its backlog, which grows with the load (Whitt and
 * You's robust queueing). So a lightly loaded server feels only the clumps, and a nearly full one all that a cell holds.
 */
final class CellVariability {
    private static final int STEPS = 24;

    /** Below this load the window cannot resolve the clumps that matter, so its noise would be magnified. */
    private static final double LIGHTEST = 0.1;

    private final TrafficPaths paths;
    private final StartingQueue queue;
    private final double scv;
    private final double[] dispersions = new double[STEPS + 1];
    private final double[] met = new double[STEPS + 1];
    private final double[] shares = new double[STEPS + 1];

    CellVariability(TrafficPaths paths, StartingQueue queue) {
        this.paths = paths;
        this.queue = queue;
        scv = queue.service().scv();
    }

    /** The window's dispersion may come from a few large bursts, and a cell with few arrivals cannot hold one. */
    static double mostDispersion(double count) {
        return 1 + count / 2;
    }

    /** That of all the pool's arrivals. */
    double dispersion(double load) {
        return dispersions[known((int) (position(load) + 0.5))];
    }

    /** The dispersion that gives the arrivals' own mean wait in Kingman's formula. */
    double dispersionMet(double load) {
        return met[known((int) (position(load) + 0.5))];
    }

    /** That of one line's arrivals, from that of all. */
    double onOneLine(double dispersion) {
        return queue.pool().routing() == Routing.RANDOM
                ? 1 + (dispersion - 1) / queue.lines()
                : dispersion / queue.lines();
    }

    /**
     * The line's mean wait as a share of Kingman's for one server of the same total speed. A pool has Erlang's C over the load, and
     * paced arrivals the factor of Krämer and Langenbach-Belz.
     */
    double share(double load) {
        double position = position(load);
        int below = known(Math.min(STEPS - 1, (int) position));
        return shares[below] + (position - below) * (shares[known(below + 1)] - shares[below]);
    }

    private static double position(double load) {
        return load >= 1 ? 0 : STEPS * Math.sqrt(1 - load);
    }

    private int known(int step) {
        if (dispersions[step] == 0) {
            double idle = (double) step * step / (STEPS * STEPS);
            double load = Math.max(1e-3, 1 - idle);
            int servers = queue.pool().servers() / queue.lines();
            double dispersion = paths.dispersion(paths.cell());
            for (int i = 0; i < 3 && idle > 0; i++) {
                dispersion = paths.dispersion(
                        load * queue.service().mean() / servers * (onOneLine(dispersion) + scv) / (2 * idle * idle));
            }
            dispersions[step] = dispersion;
            double own = onOneLine(dispersion);
            double paced = own < 1 ? Math.exp(-2 * idle * (1 - own) * (1 - own) / (3 * load * (own + scv))) : 1;
            // Bursts widen the spread of the busy servers, as a higher load would (Hayward's peakedness). The part of
            // that spread
            // which the counts of the cells show is already in their loads.
            double cells = paths.cell() / queue.service().mean();
            double peakedness = (1 + own) / 2 - own * Math.tanh(cells / 2) / cells;
            shares[step] = paced * waitingOverLoad(servers, Math.max(1e-3, 1 - idle / Math.sqrt(peakedness)));
            // That gives the backlog at a random time. Arrivals come in the bursts, and by Brumelle's formula they meet
            // more.
            met[step] = dispersion > 1 ? 1 + (dispersion - 1) / Math.max(LIGHTEST, load) : dispersion;
        }
        return step;
    }

    /** Erlang's C divided by the load. The inverse of his B is a sum of falling products, which ends once they are negligible. */
    private static double waitingOverLoad(int servers, double load) {
        double inverse = 1;
        double term = 1;
        for (int left = servers; left > 0 && term > 1e-9 * inverse && inverse < 1e12; left--) {
            term *= left / (servers * load);
            inverse += term;
        }
        return 1 / (load + (1 - load) * inverse) / load;
    }
}
