package io.burstcast.analytics;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.ServiceTime;

/**
 * A first-come first-served queue with identical servers.
 *
 * @param capacity the most customers in the system, those in service included, or {@link #UNLIMITED}. Of a batch, as many
 *     as fit are admitted.
 * @param horizon seconds, or {@link #STEADY_STATE}. With a horizon the queue starts empty, in the stationary phase, and is
 *     observed after an exponential time with that mean, so its figures are finite in overload too
 * @param routing whether the servers share a line. With a line at each, the capacity is divided evenly among them
 * @param timeout the seconds after which a customer who is still waiting leaves unserved, or {@link #NO_TIMEOUT}
 */
public record QueueSpec(
        ServiceTime service, int servers, int capacity, double horizon, Routing routing, double timeout) {
    /** The most servers that a queue may have. */
    public static final int MAX_SERVERS = 10_000;

    /** The largest finite capacity. */
    public static final int MAX_CAPACITY = 100_000;

    /** The capacity of a queue that turns nobody away. */
    public static final int UNLIMITED = Integer.MAX_VALUE;

    /** The horizon of a queue that has run for ever. */
    public static final double STEADY_STATE = Double.POSITIVE_INFINITY;

    /** The timeout of customers who wait as long as it takes. */
    public static final double NO_TIMEOUT = Double.POSITIVE_INFINITY;

    /** Checks the ranges. */
    public QueueSpec {
        if (servers < 1 || servers > MAX_SERVERS) {
            throw new IllegalArgumentException("servers must be from 1 to " + MAX_SERVERS + ", but is " + servers);
        }
        checkLimits(servers, routing, capacity, timeout);
        if (!(horizon >= 1e-30)) {
            throw new IllegalArgumentException("the horizon must be above 0, but is " + horizon);
        }
    }

    static void checkLimits(int servers, Routing routing, int capacity, double timeout) {
        if (capacity != UNLIMITED && (capacity < servers || capacity > MAX_CAPACITY)) {
            throw new IllegalArgumentException("the capacity counts those in service, so it must be from " + servers
                    + " (the servers) to " + MAX_CAPACITY + ", but is " + capacity);
        }
        if (capacity != UNLIMITED && routing != Routing.SHARED && capacity % servers != 0) {
            throw new IllegalArgumentException("with a line at each server, the capacity must be a multiple of the "
                    + servers + " servers, but is " + capacity);
        }
        if (!(timeout >= 1e-9)) {
            throw new IllegalArgumentException("the timeout must be at least 1 ns, but is " + timeout + " s");
        }
    }

    /** A queue without a timeout. */
    public QueueSpec(ServiceTime service, int servers, int capacity, double horizon, Routing routing) {
        this(service, servers, capacity, horizon, routing, NO_TIMEOUT);
    }

    /** A queue without a timeout, whose servers share one line. */
    public QueueSpec(ServiceTime service, int servers, int capacity, double horizon) {
        this(service, servers, capacity, horizon, Routing.SHARED);
    }

    /** One server with unlimited room, in steady state. */
    public static QueueSpec of(ServiceTime service) {
        return new QueueSpec(service, 1, UNLIMITED, STEADY_STATE);
    }

    /** This queue with another service time. */
    public QueueSpec withService(ServiceTime service) {
        return new QueueSpec(service, servers, capacity, horizon, routing, timeout);
    }

    /** This queue with another number of servers. */
    public QueueSpec withServers(int servers) {
        return new QueueSpec(service, servers, capacity, horizon, routing, timeout);
    }

    /** This queue with another capacity. */
    public QueueSpec withCapacity(int capacity) {
        return new QueueSpec(service, servers, capacity, horizon, routing, timeout);
    }

    /** This queue with another horizon. */
    public QueueSpec withHorizon(double horizon) {
        return new QueueSpec(service, servers, capacity, horizon, routing, timeout);
    }

    /** This queue with another routing. */
    public QueueSpec withRouting(Routing routing) {
        return new QueueSpec(service, servers, capacity, horizon, routing, timeout);
    }

    /** This queue with another timeout. */
    public QueueSpec withTimeout(double timeout) {
        return new QueueSpec(service, servers, capacity, horizon, routing, timeout);
    }

    /**
     * This queue with another number of servers and the same room to wait: as many places on a shared line, or as many at
     * each server. The capacity stops at {@link #MAX_CAPACITY}.
     */
    public QueueSpec resized(int servers) {
        if (capacity == UNLIMITED || servers < 1 || servers > MAX_SERVERS) {
            return withServers(servers);
        }
        return Pool.of(this).resized(servers).asQueue(service, horizon);
    }

    /** This queue with neither a capacity nor a timeout. */
    public QueueSpec withoutLimits() {
        return new QueueSpec(service, servers, UNLIMITED, horizon, routing, NO_TIMEOUT);
    }

    /** Whether a capacity or a timeout can cost customers their service. */
    public boolean canLose() {
        return capacity != UNLIMITED || timeout != NO_TIMEOUT;
    }

    /** The work offered to each server per second. */
    public double utilization(ArrivalProcess arrivals) {
        return arrivals.rate() * service.mean() / servers;
    }

    /**
     * Solves this queue under the given traffic. Without an exact solution, the figures are an approximation, or a short seeded simulation where that could be 20% off.
     *
     * @throws IllegalArgumentException if the problem is past the solvers' limits of size
     * @throws SolverException if a result fails its checks
     */
    public Solution solve(ArrivalProcess arrivals) {
        return new Solution(this, arrivals, null, Effort.LIVE);
    }

    /** Solves this queue for streams that share it; {@link Solution#waitOf} then gives each stream's own wait. */
    public Solution solve(MarkedProcess streams) {
        return new Solution(this, streams.total(), streams, Effort.LIVE);
    }

    public boolean hasExponentialService() {
        return service instanceof ServiceTime.Exponential
                || (service instanceof ServiceTime.Gamma gamma && gamma.scv() == 1);
    }
}
