package io.burstcast.analytics.solver;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.passage.FirstPassage;
import io.burstcast.analytics.passage.LevelReturns;
import io.burstcast.model.internal.Cancellation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.ejml.simple.SimpleMatrix;

/**
 * BMAP/M/c with a fixed timeout, exactly. A customer who would wait longer than the timeout delays nobody, so for the
 * others it might as well leave at once. While a server is free the state is the number in service, which {@link
 * BoundaryLevels} solves; otherwise it is the virtual wait, which {@link WorkloadBand} solves. The wait's distribution is
 * tabulated by halving the band from 0 to the timeout, most finely at its ends, where the density changes fastest.
 */
public final class TimeoutQueue implements Solver {
    /** The most states that a band may have: the phases times one more than the largest batch. */
    public static final int MOST_STATES = 256;

    /** The share of an event that fits in the thinnest band, and so the order of the relative error. */
    private static final double THINNEST = 1e-5;

    /** A cell is at most this many times narrower than its distance from an end, which keeps errors below 1e-3. */
    private static final int GRADING = 32;

    /**
     * A queue in lasting overload may empty less often than a double can tell. Emptying it once in this many services
     * changes no figure.
     */
    private static final double LONGEST_HORIZON = 1e60;

    private final ArrivalMatrices traffic;
    private final QueueSpec queue;
    private final List<WorkloadBand.Stack> doublings = new ArrayList<>();
    private final double finest;
    private final SimpleMatrix levels;

    /** The cells' upper ends, after a 0, and what is earned in each. */
    private final double[] times;

    private final List<SimpleMatrix> cells = new ArrayList<>();
    private final double loss;

    public TimeoutQueue(ArrivalMatrices traffic, QueueSpec given) {
        int n = traffic.phases;
        int states = n * (traffic.batch + 1);
        SolverChecks.limit("with a timeout, phases x (largest batch + 1)", states, MOST_STATES);
        BoundaryLevels.checkSize(traffic, given.servers());
        this.traffic = traffic;
        queue = given.withHorizon(
                Math.min(given.horizon(), LONGEST_HORIZON * given.service().mean()));
        double stageRate = queue.servers() / queue.service().mean();
        double ending = 1 / queue.horizon();
        double fastest = Math.max(stageRate, traffic.fastest + ending);
        SolverChecks.limit("the number of events within the timeout", fastest * queue.timeout(), 1e18);
        finest = Math.min(1 / fastest, queue.timeout() / 4) / GRADING;

        int steps = Math.max(8, Math.getExponent(fastest * queue.timeout() / THINNEST) + 1);
        WorkloadBand band = WorkloadBand.thin(traffic, stageRate, ending, Math.scalb(queue.timeout(), -steps));
        for (int step = 0; step < steps; step++) {
            Cancellation.check();
            doublings.add(band.under(band));
            band = doublings.get(step).whole();
        }
        SimpleMatrix moves = Arrays.stream(traffic.d).reduce(SimpleMatrix::plus).orElseThrow();
        WorkloadBand above = WorkloadBand.aboveTimeout(traffic, moves, stageRate, ending);
        WorkloadBand.Stack busy = band.under(above);

        SimpleMatrix weights = BoundaryLevels.solve(traffic, queue, queue.servers() - 1, returns(busy.whole()));
        SimpleMatrix entering = new SimpleMatrix(1, states);
        for (int stages = 1; stages <= traffic.batch; stages++) {
            SimpleMatrix flow = new SimpleMatrix(1, n);
            for (int k = stages; k <= traffic.batch && k - stages < queue.servers(); k++) {
                flow = flow.plus(
                        weights.getRow(queue.servers() - 1 - k + stages).mult(traffic.d[k]));
            }
            entering.insertIntoThis(0, stages * n, flow);
        }
        SimpleMatrix phases = SimpleMatrix.ones(1, queue.servers())
                .mult(weights)
                .plus(entering.mult(busy.whole().earnings()).cols(0, n));
        double total = phases.elementSum();
        SolverChecks.check(
                "the phase distribution",
                phases.divide(total).minus(traffic.theta).elementMaxAbs(),
                1e-4);
        levels = weights.divide(total);
        entering = entering.divide(total);
        loss = Math.min(
                1, entering.mult(busy.intoUpper()).mult(above.earnings()).get(n) / traffic.rate);

        DoubleStream.Builder ends = DoubleStream.builder().add(0);
        tabulate(steps - 1, 0, queue.timeout(), entering.mult(busy.intoLower()), ends);
        times = ends.build().toArray();
        SolverChecks.check(
                "the balance of flows", Arrays.stream(masses(traffic.positions)).sum() + loss - 1, 1e-4);
    }

    private LevelReturns returns(WorkloadBand busy) {
        int n = traffic.phases;
        SimpleMatrix cutShort = busy.cutShort();
        List<FirstPassage> passages = new ArrayList<>();
        for (int first = n; first < cutShort.getNumRows(); first += n) {
            passages.add(new FirstPassage(
                    busy.exits().extractMatrix(first, first + n, 0, n), cutShort.rows(first, first + n)));
        }
        return LevelReturns.from(traffic, passages);
    }

    private void tabulate(int step, double from, double to, SimpleMatrix entering, DoubleStream.Builder ends) {
        WorkloadBand.Stack stack = doublings.get(step);
        if (step == 0 || to - from <= Math.max(finest, Math.min(from, queue.timeout() - to) / GRADING)) {
            cells.add(entering.mult(stack.whole().earnings()));
            ends.add(to);
        } else {
            tabulate(step - 1, from, (from + to) / 2, entering.mult(stack.intoLower()), ends);
            tabulate(step - 1, (from + to) / 2, to, entering.mult(stack.intoUpper()), ends);
        }
    }

    /** The share of the given customers who do not wait, and then the share that is admitted in each cell. */
    private double[] masses(SimpleMatrix positions) {
        int n = traffic.phases;
        double[] masses = new double[times.length];
        SimpleMatrix seen = BoundaryLevels.seen(levels, positions);
        for (int ahead = 0; ahead < seen.getNumCols(); ahead++) {
            for (int level = 0; level + ahead < queue.servers(); level++) {
                masses[0] += seen.get(level, ahead);
            }
        }
        for (int cell = 0; cell < cells.size(); cell++) {
            SimpleMatrix earned = cells.get(cell);
            masses[cell + 1] = positions.getNumRows() > 1 ? earned.get(n) / traffic.rate : 0;
            for (int i = 0; i < n; i++) {
                masses[cell + 1] += earned.get(i) * positions.get(0, i);
            }
        }
        return masses;
    }

    @Override
    public TabulatedDelay waitOf(SimpleMatrix positions) {
        // The band does not know whose batch it is raising.
        if (positions.getNumRows() > 1 && !positions.isIdentical(traffic.positions, 0)) {
            throw new UnsupportedOperationException(
                    "with a timeout, the wait of one stream that has batches needs a simulation");
        }
        return TabulatedDelay.ofMasses(times, masses(positions));
    }

    @Override
    public double loss() {
        return loss;
    }

    @Override
    public double meanSize() {
        return Solver.meanSize(queue, traffic.rate, waitOf(traffic.positions), loss, loss);
    }
}
