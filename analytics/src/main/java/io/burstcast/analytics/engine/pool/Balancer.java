package io.burstcast.analytics.engine.pool;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** Picks a host for each request. It keeps no state: all that it may go by is in the {@link Dispatch}. */
public interface Balancer {
    /** A request as it reaches the balancer. */
    interface Dispatch {
        int hosts();

        /** The number of earlier requests, modulo the hosts. */
        int turn();

        /** The number of its source, such as a partition. */
        int source();

        /** The requests at a host now. Only a balancer that is not {@linkplain #isBlind blind} may ask. */
        int present(int host);

        RandomGenerator random();

        /** Sends so many of the requests that came together. */
        void sendTo(int host, int count);
    }

    static Balancer of(Routing routing) {
        return switch (routing) {
            case SHARED -> new SharedLine();
            case ROUND_ROBIN -> new RoundRobin();
            case RANDOM -> new AtRandom();
        };
    }

    /** The index of the host. */
    int pick(Dispatch request);

    /** Sends several simultaneous requests. A balancer that knows the shares of millions need not pick for each. */
    default void deal(Dispatch requests, int count) {
        for (int i = 0; i < count; i++) {
            requests.sendTo(pick(requests), 1);
        }
    }

    /** Whether it picks without looking at the hosts, which lets each be worked out apart from the others. */
    default boolean isBlind() {
        return true;
    }

    /** The variance that its own choices add to the count at one of so many hosts, for each request that the host gets. */
    default double noise(int hosts) {
        return 0;
    }

    /** What each host gets in the long run, of some amount from each source. */
    default double[] split(double[] amounts, List<Host> hosts) {
        double[] own = new double[hosts.size()];
        Arrays.fill(own, StatUtils.sum(amounts) / own.length);
        return own;
    }

    /** A pool of hosts like the given one, with at least so many slots if it can use them. */
    default Pool resized(Host host, int servers) {
        int hosts = (servers + host.servers() - 1) / host.servers();
        int room = host.capacity() == QueueSpec.UNLIMITED
                ? host.capacity()
                : Math.min(host.capacity(), QueueSpec.MAX_CAPACITY / hosts);
        return new Pool(Collections.nCopies(hosts, host.withLimits(room, host.timeout())), this);
    }

    /** More servers than these would not be used. */
    default int mostServers() {
        return QueueSpec.MAX_SERVERS;
    }

    /** Its name in a {@link QueueSpec}, if it has one. */
    default @Nullable Routing routing() {
        return null;
    }
}
