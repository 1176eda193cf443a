package io.burstcast.fitting;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.model.ServiceTime;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the user says of a stream's servers. Servers or a routing that are left null are inferred where requests carry response
 * times or waits, and are otherwise one server on a shared line.
 *
 * @param capacity the room, counting those in service, or null if it is unlimited. For an inferred pool it is rounded to the
 *     nearest that the pool can have
 * @param timeout the seconds after which an arrival that is still waiting leaves, or null if none does
 */
public record PoolSettings(
        @Nullable Integer servers,
        @Nullable Routing routing,
        @Nullable Integer capacity,
        @Nullable Double timeout) {
    /** Leaves everything to be inferred. */
    public static final PoolSettings UNKNOWN = new PoolSettings(null, null);

    /** Checks the number of servers, and that the limits suit them. */
    public PoolSettings {
        if (servers != null) {
            ServerLimit.check(servers);
        }
        QueueSpec unused = queue(servers, routing, capacity, timeout);
    }

    /** A pool without a capacity or a timeout. */
    public PoolSettings(@Nullable Integer servers, @Nullable Routing routing) {
        this(servers, routing, null, null);
    }

    /** The pool of a prediction's queue. */
    public static PoolSettings of(Prediction.Queue queue) {
        return new PoolSettings(queue.servers(), Routing.parse(queue.routing()), queue.capacity(), queue.timeout());
    }

    /** Another number of servers, with the same {@linkplain QueueSpec#resized room to wait}. */
    public PoolSettings resized(int other) {
        ServerLimit.check(other);
        return new PoolSettings(
                other,
                routing,
                capacity == null
                        ? null
                        : queue(servers, routing, capacity, timeout)
                                .resized(other)
                                .capacity(),
                timeout);
    }

    /** Whether both the servers and the routing are left to be inferred. */
    public boolean isOpen() {
        return servers == null && routing == null;
    }

    /** The service time does not matter to the rules on limits. */
    private static QueueSpec queue(
            @Nullable Integer servers,
            @Nullable Routing routing,
            @Nullable Integer capacity,
            @Nullable Double timeout) {
        return new QueueSpec(
                ServiceTime.exponential(1),
                Objects.requireNonNullElse(servers, 1),
                Objects.requireNonNullElse(capacity, QueueSpec.UNLIMITED),
                QueueSpec.STEADY_STATE,
                Objects.requireNonNullElse(routing, Routing.SHARED),
                Objects.requireNonNullElse(timeout, QueueSpec.NO_TIMEOUT));
    }
}
