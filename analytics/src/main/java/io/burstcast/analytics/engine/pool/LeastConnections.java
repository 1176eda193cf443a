package io.burstcast.analytics.engine.pool;

import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** Each request goes to a host with the fewest requests present. Ties go in turn, as they do in nginx. */
public record LeastConnections() implements Balancer {
    @Override
    public int pick(Dispatch request) {
        int best = request.turn();
        for (int step = 1; step < request.hosts() && request.present(best) > 0; step++) {
            int host = (request.turn() + step) % request.hosts();
            best = request.present(host) < request.present(best) ? host : best;
        }
        return best;
    }

    @Override
    public boolean isBlind() {
        return false;
    }

    /** Near saturation each host gets what it can do, so none is overloaded before all are. */
    @Override
    public double[] split(double[] amounts, List<Host> hosts) {
        double share = StatUtils.sum(amounts)
                / hosts.stream().mapToDouble(Host::throughput).sum();
        return hosts.stream().mapToDouble(host -> share * host.throughput()).toArray();
    }
}
