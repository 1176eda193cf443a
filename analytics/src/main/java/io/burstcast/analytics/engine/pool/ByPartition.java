package io.burstcast.analytics.engine.pool;

import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/**
 * Each source, such as a partition of a topic, belongs to one host.
 *
 * @param owners the host of each source
 * @param assignor gives the owners for another number of hosts, up to {@code mostServers}
 */
public record ByPartition(List<Integer> owners, IntFunction<List<Integer>> assignor, int mostServers)
        implements Balancer {
    @Override
    public int pick(Dispatch request) {
        return owners.get(request.source());
    }

    @Override
    public double[] split(double[] amounts, List<Host> hosts) {
        double[] own = new double[hosts.size()];
        for (int source = 0; source < amounts.length; source++) {
            own[owners.get(source)] += amounts[source];
        }
        return own;
    }

    /** Hosts that would get no source are left out. Which one is slow does not outlast a new assignment. */
    @Override
    public Pool resized(Host host, int servers) {
        int hosts = Math.min(servers, mostServers);
        return new Pool(
                Collections.nCopies(hosts, host.withSpeed(1)),
                new ByPartition(assignor.apply(hosts), assignor, mostServers));
    }
}
