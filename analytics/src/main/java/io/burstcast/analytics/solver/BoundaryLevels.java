package io.burstcast.analytics.solver;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.passage.FirstPassage;
import io.burstcast.analytics.passage.LevelReturns;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Chains;
import org.ejml.simple.SimpleMatrix;

/**
 * The levels 0 to some top level of a queue with exponential servers, where the rate of service depends on the level. The
 * queue falls one level at a time, so the levels are eliminated from the top down and then filled in from the bottom up.
 */
final class BoundaryLevels {
    private static final double MAX_ENTRIES = 1e7;
    private static final double MAX_WORK = 2e9;
    private static final double RESCALE = 1e100;

    private BoundaryLevels() {}

    static void checkSize(ArrivalMatrices traffic, int top) {
        double entries = (double) top * traffic.batch * traffic.phases * traffic.phases;
        String levels = "(capacity or else servers) x largest batch x ";
        SolverChecks.limit(levels + "phases^2", entries, MAX_ENTRIES);
        SolverChecks.limit(levels + "phases^3", entries * traffic.phases, MAX_WORK);
    }

    /** Row l is proportional to the probability of l customers, by phase. */
    static SimpleMatrix solve(ArrivalMatrices traffic, QueueSpec queue, int top, LevelReturns atTop) {
        int n = traffic.phases;
        int batch = traffic.batch;
        double delta = 1 / queue.horizon();
        // Block (l, j) is the time at level l + 1 for each unit of time at level l − j.
        double[] ratios = new double[top * batch * n * n];
        LevelReturns returns = atTop;
        for (int level = top; level > 0; level--) {
            Cancellation.check();
            double mu = Math.min(level, queue.servers()) / queue.service().mean();
            SimpleMatrix ending = returns.cutShort[0].plus(delta);
            SimpleMatrix stay = Chains.occupancy(returns.rates[0], ending.plus(mu));
            for (int j = 0; j < Math.min(batch, level); j++) {
                double[] block = returns.rates[j + 1].mult(stay).getDDRM().data;
                System.arraycopy(block, 0, ratios, ((level - 1) * batch + j) * n * n, n * n);
            }
            returns = returns.below(traffic, new FirstPassage(stay.scale(mu), stay.mult(ending)));
        }
        SimpleMatrix levels = new SimpleMatrix(top + 1, n);
        levels.setRow(0, traffic.phaseWhenEmpty(returns.rates[0], returns.cutShort[0].plus(delta)));
        fillUpwards(levels.getDDRM().data, ratios, n, batch);
        return levels;
    }

    private static void fillUpwards(double[] p, double[] ratios, int n, int batch) {
        int firstLive = 0;
        for (int level = 1; level < p.length / n; level++) {
            Cancellation.check();
            for (int j = 0; j < Math.min(batch, level); j++) {
                addProduct(p, level * n, (level - 1 - j) * n, ratios, ((level - 1) * batch + j) * n * n, n);
            }
            double mass = 0;
            for (int i = 0; i < n; i++) {
                mass += p[level * n + i];
            }
            // With 1,000 busy servers the empty system has a probability near e^-1000.
            for (int i = firstLive; mass > RESCALE && i < (level + 1) * n; i++) {
                p[i] /= mass;
                firstLive += i == firstLive && p[i] == 0 ? 1 : 0;
            }
        }
    }

    /** Adds the row at {@code from} times the n by n block at {@code block} to the row at {@code to}. */
    static void addProduct(double[] rows, int to, int from, double[] blocks, int block, int n) {
        for (int i = 0; i < n; i++) {
            double weight = rows[from + i];
            for (int k = 0; k < n; k++) {
                rows[to + k] += weight * blocks[block + i * n + k];
            }
        }
    }

    /** Entry (l, k) of the result is the share of customers who find l in the system and k of their batch ahead. */
    static SimpleMatrix seen(SimpleMatrix levels, SimpleMatrix positions) {
        return levels.mult(positions.transpose());
    }

    /** Both distributions from the probabilities of the sizes 0 to {@code most + 1} and the mean number in service. */
    static Solver.Sizes sizes(SimpleMatrix levels, int most, int servers, double meanBusy) {
        SimpleMatrix p = Chains.rowSums(levels);
        double[] atAnyTime = new double[most + 1];
        double[] atDepartures = new double[most + 1];
        for (int size = 0; size <= most && size < p.getNumRows(); size++) {
            atAnyTime[size] = p.get(size);
            if (size + 1 < p.getNumRows()) {
                atDepartures[size] = p.get(size + 1) * Math.min(size + 1, servers) / meanBusy;
            }
        }
        return new Solver.Sizes(atAnyTime, atDepartures);
    }
}
