package io.burstcast.analytics.solver;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.chain.EventStream;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.InvertedDelay;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import java.util.List;
import java.util.OptionalDouble;
import org.ejml.simple.SimpleMatrix;

/** One line in front of all servers, handed to the exact solver that fits it. */
public final class SingleLine implements ModelOutcome {
    /** The largest chain whose first overflow is worked out. It takes a fraction of a second. */
    private static final double MOST_MOVES = 4e6;

    /** With a timeout and batches, the most phases x (largest batch + 1) that are solved, which takes a few milliseconds. */
    public static final int MOST_TIMEOUT_STATES = 64;

    private final QueueSpec queue;
    private final ArrivalProcess arrivals;
    private final ArrivalMatrices traffic;
    private final Solver solver;
    private final DelayLaw waiting;

    public SingleLine(QueueSpec queue, ArrivalProcess arrivals) {
        this.queue = queue;
        this.arrivals = arrivals;
        traffic = new ArrivalMatrices(arrivals);
        if (queue.capacity() != QueueSpec.UNLIMITED) {
            solver = new FiniteQueue(traffic, queue);
        } else if (queue.canLose()) {
            solver = new TimeoutQueue(traffic, queue);
        } else if (queue.hasExponentialService()) {
            solver = new ExponentialQueue(traffic, queue);
        } else {
            solver = new SingleServerQueue(traffic, queue);
        }
        waiting = solver.waitOf(traffic.positions);
    }

    /** Whether one of the solvers takes such a line, for traffic with so many phases and such a largest batch. */
    public static boolean solves(QueueSpec line, int phases, int batch) {
        if (!line.hasExponentialService()) {
            return line.servers() == 1 && !line.canLose();
        }
        return line.timeout() == QueueSpec.NO_TIMEOUT
                || (line.capacity() == QueueSpec.UNLIMITED
                        && (batch == 1 || phases * (batch + 1) <= MOST_TIMEOUT_STATES));
    }

    @Override
    public Solution.Method method() {
        return Solution.Method.EXACT;
    }

    @Override
    public double error() {
        return 0;
    }

    @Override
    public double load() {
        return queue.utilization(arrivals);
    }

    @Override
    public DelayLaw waiting() {
        return waiting;
    }

    @Override
    public DelayLaw virtualWaiting() {
        return solver.waitOf(SimpleMatrix.ones(1, traffic.phases));
    }

    @Override
    public DelayLaw waitOf(int mark, ArrivalProcess stream) {
        return solver.waitOf(traffic.positionsOf(stream));
    }

    @Override
    public DelayLaw response() {
        return InvertedDelay.response(waiting, queue.service(), traffic);
    }

    @Override
    public double loss() {
        return solver.loss();
    }

    @Override
    public double meanSize() {
        return solver.meanSize();
    }

    @Override
    public OptionalDouble timeToOverflow() {
        double moves = (double) queue.capacity() * arrivals.phases() * arrivals.phases() * (arrivals.maxBatch() + 2);
        if (moves > MOST_MOVES || moves * arrivals.phases() > 100 * MOST_MOVES) {
            return OptionalDouble.empty();
        }
        double serviceRate = 1 / queue.service().mean();
        List<EventStream> events = List.of(
                new EventStream(arrivals, size -> arrivals.rate(), Integer::sum),
                new EventStream(
                        Processes.poisson(1),
                        size -> Math.min(size, queue.servers()) * serviceRate,
                        (size, one) -> size - 1));
        double time = EventStream.chain(0, queue.capacity(), events).meanExitTime(0, arrivals.stationary());
        return Double.isFinite(time) ? OptionalDouble.of(time) : OptionalDouble.empty();
    }

    @Override
    public Solver.Sizes sizes(int most) {
        return solver.sizes(most);
    }

    @Override
    public double[][] firstPassage() {
        return traffic.untrimmed(solver.firstPassage());
    }
}
