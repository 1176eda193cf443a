package io.burstcast.analytics.engine.pool;

import io.burstcast.analytics.Routing;
import java.util.List;

/** One line in front of all servers, which are therefore the slots of a single host. */
public record SharedLine() implements Balancer {
    @Override
    public int pick(Dispatch request) {
        return 0;
    }

    @Override
    public Pool resized(Host host, int servers) {
        return new Pool(List.of(host.withSlots(servers)), this);
    }

    @Override
    public Routing routing() {
        return Routing.SHARED;
    }
}
