package io.burstcast.analytics;

import io.burstcast.model.Sampler;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * One unlimited line, run for hundreds of millions of customers in fixed memory, which is what a pool of 1,000 servers needs.
 * Like {@link Simulation}, it shares no code with the solvers.
 *
 * @param error the relative standard error of the mean, from 20 consecutive parts of the run
 */
record LongSimulation(double share, double mean, double p99, double error) {
    private static final int PARTS = 20;
    private static final int SERVER_BITS = 10;
    private static final int LEAVES = 1 << SERVER_BITS;

    /** The clock counts in these parts of a mean service time. */
    private static final double TICKS = 1 << 24;

    /** Waits are counted in cells of 1/4096 of a mean service time, up to 256 of those times. */
    private static final int CELL_BITS = 12;

    static LongSimulation of(Sampler arrivals, QueueSpec queue, long customers) {
        SplittableRandom random = new SplittableRandom(2);
        double perSecond = TICKS / queue.service().mean();
        // A tournament tree. An entry is the tick at which a server is free, followed by the server's number.
        long[] free = new long[2 * LEAVES];
        for (int node = 2 * LEAVES - 1; node > 0; node--) {
            long leaf = node - LEAVES < queue.servers() ? node - LEAVES : Long.MAX_VALUE;
            free[node] = node >= LEAVES ? leaf : Math.min(free[2 * node], free[2 * node + 1]);
        }
        long[] cells = new long[1 << 20];
        SummaryStatistics means = new SummaryStatistics();
        long counted = 0;
        long waited = 0;
        for (int part = -1; part < PARTS; part++) {
            double sum = 0;
            long seen = 0;
            while (seen < (part < 0 ? 500L * queue.servers() : customers / PARTS)) {
                long now = (long) (arrivals.nextTime() * perSecond);
                for (int i = arrivals.batch(); i > 0; i--, seen++) {
                    long wait = Math.max(0, (free[1] >> SERVER_BITS) - now);
                    occupyFirst(free, now + wait + (long) (queue.service().sample(random) * perSecond));
                    if (wait > 0 && part >= 0) {
                        cells[(int) Math.min(cells.length - 1, wait >> CELL_BITS)]++;
                        sum += (double) wait;
                        waited++;
                    }
                }
            }
            if (part >= 0) {
                means.addValue(sum / (double) seen / perSecond);
                counted += seen;
            }
        }
        int cell = 0;
        for (long above = waited - cells[0]; above > counted / 100; above -= cells[cell]) {
            cell++;
        }
        return new LongSimulation(
                waited / (double) counted,
                means.getMean(),
                (cell + 0.5) * (1 << CELL_BITS) / perSecond,
                means.getStandardDeviation() / Math.sqrt(PARTS) / means.getMean());
    }

    private static void occupyFirst(long[] free, long until) {
        int server = (int) (free[1] & (LEAVES - 1));
        long first = until << SERVER_BITS | server;
        for (int node = LEAVES + server; node > 0; node >>= 1) {
            free[node] = first;
            long lead = first - free[node ^ 1];
            first -= lead & ~(lead >> 63);
        }
    }
}
