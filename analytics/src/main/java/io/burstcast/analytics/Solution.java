package io.burstcast.analytics;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.approximation.SolvedQueues;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.simulation.SimulatedModel;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.analytics.solver.Solver;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A solved queue. Times are seconds. Unless it is {@link #bounded}, all that exists is {@link #stable}, {@link
 * #utilization} and {@link #approximate}, and the other methods throw {@link IllegalStateException}. Thread-safe.
 */
public final class Solution {

    private static final int MAX_LEVELS = 1_000_000;

    private final QueueSpec queue;
    private final ModelledTraffic traffic;
    private final Pool pool;
    private final Effort effort;
    private final @Nullable ModelOutcome figures;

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

    Solution(QueueSpec queue, ArrivalProcess arrivals, @Nullable MarkedProcess streams, Effort effort) {
        this.queue = queue;
        this.effort = effort;
        traffic = new ModelledTraffic(arrivals, queue.service(), queue.horizon(), streams, null);
        pool = Pool.of(queue);
        figures = Engine.isBounded(traffic, pool) ? Engine.solve(traffic, pool, effort) : null;
    }

    /**
     * The best figures that a few seconds of work give. An approximation is replaced by a simulation that reaches a smaller error, or that shows the approximation to be wrong. Exact figures stay as they are.
     */
    public Solution refined() {
        return withAtLeast(Effort.FULL);
    }

    /** The figures that commands give, which are within 10%. An approximation stays where it is that good. */
    public Solution checked() {
        return withAtLeast(Effort.COMMAND);
    }

    private Solution withAtLeast(Effort wanted) {
        boolean done = wanted.compareTo(effort) <= 0 || (!approximate() && queue.capacity() == QueueSpec.UNLIMITED);
        return done ? this : new Solution(queue, arrivals(), traffic.streams(), wanted);
    }

    /** Whether a steady state exists: the load is below 1, or there is a capacity or a timeout. */
    public boolean stable() {
        return queue.canLose() || !overloaded();
    }

    /** Whether the load is 1 or more, so that the backlog grows without bound unless customers are lost. */
    public boolean overloaded() {
        return utilization() >= Engine.SATURATED;
    }

    /** Whether there are figures to report: the queue is stable, or has a horizon. */
    public boolean bounded() {
        return figures != null;
    }

    /** The work offered to each server per second, including that of customers who are lost. */
    public double utilization() {
        return traffic.load(pool);
    }

    /** Whether the figures are not exact, as for several servers whose service is not exponential. */
    public boolean approximate() {
        return Engine.hasMixedBatches(traffic, pool) || !SolvedQueues.isExact(queue, arrivals());
    }

    /** How the figures were found. */
    public Method method() {
        return figures != null && figures.method() == Method.SIMULATION
                ? Method.SIMULATION
                : approximate() ? Method.APPROXIMATION : Method.EXACT;
    }

    /** Of a simulation: the largest relative standard error among the mean wait, its p99, the share that waits and the loss. */
    public OptionalDouble standardError() {
        return method() == Method.SIMULATION ? OptionalDouble.of(best().error()) : OptionalDouble.empty();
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
        OptionalDouble solved =
                (method() == Method.SIMULATION ? SolvedQueues.solve(queue, arrivals()) : best()).timeToOverflow();
        if (effort.compareTo(Effort.COMMAND) >= 0 && (approximate() || solved.isEmpty())) {
            OptionalDouble simulated = SimulatedModel.timeToOverflow(traffic, pool);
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
        MarkedProcess streams = traffic.streams();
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
        return traffic.arrivals();
    }

    private Solver.Sizes sizes(int most) {
        if (most < 0 || most > MAX_LEVELS) {
            throw new IllegalArgumentException("the largest size must be from 0 to " + MAX_LEVELS + ", not " + most);
        }
        return best().sizes(most);
    }

    ModelOutcome best() {
        if (figures == null) {
            throw new IllegalStateException("at load " + (float) utilization() + " the queue has no steady state");
        }
        return figures;
    }
}
