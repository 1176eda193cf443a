package io.burstcast.fitting.pool;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.PoolSettings;
import java.util.Objects;

/** Takes what a user says of a pool to the engine's {@link Pool}. */
public final class GivenPool {
    private GivenPool() {}

    /** What the settings leave open is one server, or a shared line. A single server keeps its routing, for when there are more. */
    public static Pool of(PoolSettings given) {
        return Pool.of(
                Objects.requireNonNullElse(given.servers(), 1),
                Objects.requireNonNullElse(given.routing(), Routing.SHARED),
                Objects.requireNonNullElse(given.capacity(), QueueSpec.UNLIMITED),
                Objects.requireNonNullElse(given.timeout(), QueueSpec.NO_TIMEOUT));
    }

    /**
     * The settings in full, with these servers and this routing for what they leave open. The capacity is rounded to the nearest that
     * such a pool can have: room for its servers, and as much at each if each has a line.
     */
    public static PoolSettings completed(PoolSettings given, int otherwise, Routing otherRouting) {
        int servers = Objects.requireNonNullElse(given.servers(), otherwise);
        Routing routing = Objects.requireNonNullElse(given.routing(), otherRouting);
        int lines = routing == Routing.SHARED ? 1 : servers;
        Integer capacity = given.capacity();
        return new PoolSettings(
                servers,
                routing,
                capacity == null
                        ? null
                        : Math.max(
                                servers,
                                lines * Math.min((capacity + lines / 2) / lines, QueueSpec.MAX_CAPACITY / lines)),
                given.timeout());
    }
}
