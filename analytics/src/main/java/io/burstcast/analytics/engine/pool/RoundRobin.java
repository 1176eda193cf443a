package io.burstcast.analytics.engine.pool;

import io.burstcast.analytics.Routing;

/** The hosts take turns, however busy they are. */
public record RoundRobin() implements Balancer {
    @Override
    public int pick(Dispatch request) {
        return request.turn();
    }

    @Override
    public void deal(Dispatch requests, int count) {
        int hosts = requests.hosts();
        for (int i = 0; i < Math.min(count, hosts); i++) {
            requests.sendTo((requests.turn() + i) % hosts, count / hosts + (i < count % hosts ? 1 : 0));
        }
    }

    @Override
    public Routing routing() {
        return Routing.ROUND_ROBIN;
    }
}
