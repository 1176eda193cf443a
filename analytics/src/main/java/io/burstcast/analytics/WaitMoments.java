package io.burstcast.analytics;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.ServiceTime;
import org.jspecify.annotations.Nullable;

/**
 * The first two moments of the wait at one exponential server with a finite horizon, for callers such as a fitter that need
 * them many thousands of times. The values are those of {@link QueueSpec#solve}. A birth-death MMPP, also with batches whose
 * sizes do not depend on the phase, takes a much faster way than other processes. Thread-safe.
 */
public final class WaitMoments {
    private final Traffic traffic;
    private final @Nullable BirthDeathRoots roots;

    /**
     * The two moments.
     *
     * @param mean E[wait]
     * @param second E[wait²]
     */
    public record Pair(double mean, double second) {}

    private WaitMoments(ArrivalProcess arrivals) {
        traffic = new Traffic(arrivals);
        roots = arrivals.isModulatedPoisson() ? BirthDeathRoots.of(traffic) : null;
    }

    /** Prepares for any number of calls with the same traffic. */
    public static WaitMoments of(ArrivalProcess arrivals) {
        return new WaitMoments(arrivals);
    }

    /**
     * The moments for one mean service time and one finite horizon, in seconds.
     *
     * @throws SolverException if a result fails its checks
     */
    public Pair at(double serviceMean, double horizon) {
        QueueSpec queue = new QueueSpec(ServiceTime.exponential(serviceMean), 1, QueueSpec.UNLIMITED, horizon);
        if (horizon == QueueSpec.STEADY_STATE) {
            throw new IllegalArgumentException("the horizon must be finite");
        }
        Pair pair = roots == null ? null : roots.moments(serviceMean, queue.discount());
        if (pair != null) {
            return pair;
        }
        Delay wait = new ExponentialQueue(traffic, queue).waitOf(traffic.positions);
        return new Pair(wait.mean(), wait.moment(2));
    }
}
