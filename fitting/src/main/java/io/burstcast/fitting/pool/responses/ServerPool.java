package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import java.util.Objects;

/** Some number of equal servers, and how requests reach them. */
public record ServerPool(int servers, Routing routing) {
    /** So many servers that nobody waits. */
    public static final ServerPool AMPLE = new ServerPool(Integer.MAX_VALUE, Routing.SHARED);

    /** One server is the same queue under every routing. */
    public ServerPool {
        routing = servers == 1 || servers == Integer.MAX_VALUE ? Routing.SHARED : routing;
    }

    /** The pool that the settings name, with one server or a shared line for what they leave open. */
    public static ServerPool of(PoolSettings given) {
        return new ServerPool(
                Objects.requireNonNullElse(given.servers(), 1),
                Objects.requireNonNullElse(given.routing(), Routing.SHARED));
    }

    public boolean isAmple() {
        return servers == Integer.MAX_VALUE;
    }

    /** Whether the settings leave room for this pool. */
    public boolean agreesWith(PoolSettings given) {
        return (given.servers() == null || given.servers() == servers)
                && (given.routing() == null || given.routing() == routing || servers == 1 || isAmple());
    }

    ServerPool withServers(int other) {
        return new ServerPool(other, routing);
    }

    /**
     * The servers by which a pool of this size may be misjudged: 5% at high rates, where many requests share a tick, and a quarter
     * under random routing, whose likelihood is itself an estimate.
     */
    int slack() {
        return routing == Routing.RANDOM ? (servers + 1) / 4 : servers / 20;
    }
}
