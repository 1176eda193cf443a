package io.burstcast.analytics;

import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.pool.QueueFigures;
import io.burstcast.analytics.simulation.RunLength;
import io.burstcast.analytics.simulation.SimulatedFigures;
import io.burstcast.analytics.simulation.SimulatedPool;
import io.burstcast.analytics.solver.Solver;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A solved queue. Times are seconds. Unless it is {@link #bounded}, all that exists is {@link #stable}, {@link
 * #utilization} and {@link #approximate}, and the other methods throw {@link IllegalStateException}. Thread-safe.
 */
public final class Solution {
    /** Loads closer to 1 than this cannot be told from 1 after the rounding of the rates. */
    private static final double SATURATED = 1 - 1e-11;

    private static final int MAX_LEVELS = 1_000_000;

    private final QueueSpec queue;
    private final ArrivalProcess arrivals;
    private final @Nullable MarkedProcess streams;
    private final @Nullable QueueFigures figures;
    private final @Nullable SimulatedFigures simulation;
    private final @Nullable RunLength tried;

    /** How figures were found. */
    public enum Method {
        /** By a method whose only errors are numerical. */
        EXACT,

        /** From similar queues that have an exact solution. */
        APPROXIMATION,

        /** By a simulation with a fixed seed. */
        SIMULATION;

        /** The name in lower case. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The mean time in seconds from an empty start, in the stationary phase, until a customer first finds no room. */
    public record Overflow(double meanTime, Method method) {}

    Solution(QueueSpec queue, ArrivalProcess arrivals, @Nullable MarkedProcess streams) {
        this.queue = queue;
        this.arrivals = arrivals;
        this.streams = streams;
        figures = stable() || queue.horizon() != QueueSpec.STEADY_STATE ? QueueFigures.of(queue, arrivals) : null;
        simulation = figures != null && QueueFigures.isPoorlyApproximated(queue, arrivals)
                ? SimulatedPool.of(queue, arrivals, streams, RunLength.SHORT, figures)
                        .orElse(null)
                : null;
        tried = null;
    }

    private Solution(Solution rough, RunLength tried, @Nullable SimulatedFigures simulation) {
        this.queue = rough.queue;
        this.arrivals = rough.arrivals;
        this.streams = rough.streams;
        this.figures = rough.figures;
        this.simulation = simulation;
        this.tried = tried;
    }

    /**
     * The best figures that a few seconds of work give. An approximation is replaced by a simulation that reaches a standard
     * error of 5% or less, or that shows the approximation to be wrong. Exact figures stay as they are.
     */
    public Solution refined() {
        return simulated(RunLength.FULL);
    }

    /** The same with a simulation of at most a tenth of a second, which must reach 3%. */
    public Solution checked() {
        return simulated(RunLength.BRIEF);
    }

    private Solution simulated(RunLength length) {
        if (length.equals(tried) || RunLength.FULL.equals(tried)) {
            return this;
        }
        return new Solution(
                this,
                length,
                figures != null && approximate()
                        ? SimulatedPool.of(queue, arrivals, streams, length, figures)
                                .orElse(simulation)
                        : null);
    }

    /** Whether a steady state exists: the load is below 1, or there is a capacity or a timeout. */
    public boolean stable() {
        return queue.canLose() || !overloaded();
    }

    /** Whether the load is 1 or more, so that the backlog grows without bound unless customers are lost. */
    public boolean overloaded() {
        return utilization() >= SATURATED;
    }

    /** Whether there are figures to report: the queue is stable, or has a horizon. */
    public boolean bounded() {
        return figures != null;
    }

    /** The work offered to each server per second, including that of customers who are lost. */
    public double utilization() {
        return queue.utilization(arrivals);
    }

    /** Whether the figures are not exact, as for several servers whose service is not exponential. */
    public boolean approximate() {
        // The exact solver for a timeout cannot tell whose batch a customer is in.
        boolean mixedBatches = streams != null && arrivals.maxBatch() > 1 && queue.timeout() != QueueSpec.NO_TIMEOUT;
        return mixedBatches || !QueueFigures.isExact(queue, arrivals);
    }

    /** How the figures were found. */
    public Method method() {
        return simulation != null ? Method.SIMULATION : approximate() ? Method.APPROXIMATION : Method.EXACT;
    }

    /** Of a simulation: the largest relative standard error among the mean wait, its p99, the share that waits and the loss. */
    public OptionalDouble standardError() {
        return simulation == null ? OptionalDouble.empty() : OptionalDouble.of(simulation.standardError());
    }

    /**
     * The time to the first overflow, whatever the horizon. It is absent without a capacity, and if it is beyond 1e308 s or
     * the solvers' size. With a timeout or a line at each server it needs {@link #refined}, and overflows often enough to
     * simulate.
     */
    public Optional<Overflow> firstOverflow() {
        if (queue.capacity() == QueueSpec.UNLIMITED) {
            return Optional.empty();
        }
        OptionalDouble solved = Objects.requireNonNull(figures).timeToOverflow();
        if (tried != null && (approximate() || solved.isEmpty())) {
            OptionalDouble simulated = SimulatedPool.timeToOverflow(queue, arrivals);
            if (simulated.isPresent()) {
                return Optional.of(new Overflow(simulated.getAsDouble(), Method.SIMULATION));
            }
        }
        Method method = approximate() ? Method.APPROXIMATION : Method.EXACT;
        return solved.isPresent() ? Optional.of(new Overflow(solved.getAsDouble(), method)) : Optional.empty();
    }

    /** The time before service starts, for an arbitrary customer who is served. */
    public Delay waiting() {
        return new Delay(best().waiting());
    }

    /** The wait of a probe that comes at an arbitrary time and is admitted; with one server, the unfinished work. */
    public Delay virtualWaiting() {
        return new Delay(best().virtualWaiting());
    }

    /** The wait plus the customer's own service. */
    public Delay responseTime() {
        return new Delay(best().response());
    }

    /**
     * The wait of the customers with one mark, when the queue was solved for a {@link MarkedProcess}.
     *
     * @throws UnsupportedOperationException for a stream with batches under a timeout, unless the figures are simulated
     */
    public Delay waitOf(int mark) {
        if (streams == null) {
            throw new IllegalStateException("the queue was solved for a process without marks");
        }
        return new Delay(best().waitOf(mark, streams.stream(mark)));
    }

    /** The share of customers who find no room or leave at their timeout. */
    public double loss() {
        return best().loss();
    }

    /** The mean number in the system at an arbitrary time. */
    public double meanSize() {
        return SolverChecks.finite("the mean size", best().meanSize());
    }

    /** The probabilities of 0 to {@code most} customers in the system at an arbitrary time. Only for one line without a timeout, solved exactly. */
    public double[] sizeDistribution(int most) {
        return sizes(most).atAnyTime();
    }

    /** The probabilities that a departure leaves 0 to {@code most} customers behind. Only for one line without a timeout, solved exactly. */
    public double[] departureDistribution(int most) {
        return sizes(most).atDepartures();
    }

    /**
     * The matrix G: entry (i, j) is the probability that, with all servers busy in phase i, the number in the system
     * first falls by one in phase j (and, with a horizon, before the observation). Rows and columns of transient phases
     * are 0. Only for one unlimited line, solved exactly.
     */
    public double[][] firstPassage() {
        return best().firstPassage();
    }

    /** The queue that was solved. */
    public QueueSpec queue() {
        return queue;
    }

    /** The traffic that it was solved for. */
    public ArrivalProcess arrivals() {
        return arrivals;
    }

    private Solver.Sizes sizes(int most) {
        if (most < 0 || most > MAX_LEVELS) {
            throw new IllegalArgumentException("the largest size must be from 0 to " + MAX_LEVELS + ", not " + most);
        }
        return best().sizes(most);
    }

    private QueueFigures best() {
        if (figures == null) {
            throw new IllegalStateException("at load " + (float) utilization() + " the queue has no steady state");
        }
        return simulation == null ? figures : simulation;
    }
}
