package io.burstcast.fitting.pool;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.model.ServiceTime;
import java.util.Objects;

/** A capacity and a timeout as {@link QueueSpec} takes them. */
public record QueueLimits(int capacity, double timeout) {
    public static final QueueLimits NONE = new QueueLimits(QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT);

    public static QueueLimits of(PoolSettings given) {
        return new QueueLimits(
                Objects.requireNonNullElse(given.capacity(), NONE.capacity),
                Objects.requireNonNullElse(given.timeout(), NONE.timeout));
    }

    /** The nearest limits that a pool can have: room for its servers, and as much at each if each has a line. */
    public QueueLimits fittedTo(ServerPool pool) {
        if (capacity == QueueSpec.UNLIMITED) {
            return this;
        }
        int lines = pool.routing() == Routing.SHARED ? 1 : pool.servers();
        int each = Math.min((capacity + lines / 2) / lines, QueueSpec.MAX_CAPACITY / lines);
        return new QueueLimits(Math.max(pool.servers(), each * lines), timeout);
    }

    /** The queue with these limits, in steady state. */
    public QueueSpec queue(ServiceTime service, int servers, Routing routing) {
        return new QueueSpec(service, servers, capacity, QueueSpec.STEADY_STATE, routing, timeout);
    }

    /** The settings of a pool with these limits. */
    public PoolSettings settings(int servers, Routing routing) {
        return new PoolSettings(
                servers,
                routing,
                capacity == NONE.capacity ? null : capacity,
                timeout == NONE.timeout ? null : timeout);
    }
}
