package io.burstcast.analytics.engine.pool;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.model.ServiceTime;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Hosts, and the balancer that sends each request to one of them. */
public record Pool(List<Host> hosts, Balancer balancer) {
    /** A balancer that looks at its hosts costs as much for each request as there are hosts. */
    private static final int MOST_HOSTS_BY_EVENTS = 1000;

    /** Equal servers that work in order: one host with a slot for each if they share a line, and else a host each. */
    public static Pool of(int servers, Routing routing, int capacity, double timeout) {
        int hosts = routing == Routing.SHARED ? 1 : servers;
        Host host = Host.inOrder(servers / hosts, 1)
                .withLimits(capacity == QueueSpec.UNLIMITED ? capacity : capacity / hosts, timeout);
        return new Pool(Collections.nCopies(hosts, host), Balancer.of(routing));
    }

    public static Pool of(QueueSpec queue) {
        return of(queue.servers(), queue.routing(), queue.capacity(), queue.timeout());
    }

    /** The {@linkplain Host#servers servers} of all hosts. Partitions go to consumers, so there each host counts once, whatever its threads. */
    public int servers() {
        if (balancer instanceof ByPartition) {
            return hosts.size();
        }
        int slots = 0;
        for (Host host : hosts) {
            slots += host.servers();
        }
        return slots;
    }

    public boolean canLose() {
        return any(Host::canLose);
    }

    public boolean hasEqualHosts() {
        return !any(host -> !host.equals(hosts.get(0)));
    }

    /** Whether a request's host and its wait there follow from the earlier requests alone. */
    public boolean isInOrder() {
        return balancer.isBlind() && !any(host -> !(host.discipline() instanceof InOrder));
    }

    /** A forecast asks for each of its futures, where a stream would cost more than the answer. */
    private boolean any(Predicate<Host> test) {
        for (Host host : hosts) {
            if (test.test(host)) {
                return true;
            }
        }
        return false;
    }

    /** Whether it is of the one kind that {@link #asQueue} can name, and so that the solvers know. */
    public boolean isQueue() {
        return balancer.routing() != null
                && isInOrder()
                && hasEqualHosts()
                && (balancer instanceof SharedLine || hosts.get(0).slots() == 1);
    }

    /** The same pool in the solvers' terms, if {@link #isQueue} holds. */
    public QueueSpec asQueue(ServiceTime work, double horizon) {
        Host host = hosts.get(0);
        return new QueueSpec(
                host.speed() == 1 ? work : work.withMean(work.mean() / host.speed()),
                servers(),
                host.capacity() == QueueSpec.UNLIMITED ? host.capacity() : host.capacity() * hosts.size(),
                horizon,
                Objects.requireNonNull(balancer.routing()),
                host.timeout());
    }

    /** The share of its time for which each host would work, under so many requests a second from each source. */
    public DoubleSummaryStatistics loads(double[] rates, double meanWork) {
        double[] own = balancer.split(rates, hosts);
        DoubleSummaryStatistics loads = new DoubleSummaryStatistics();
        for (int host = 0; host < own.length; host++) {
            loads.accept(own[host] * meanWork / hosts.get(host).throughput());
        }
        return loads;
    }

    /** The nearest pool with so many servers, behind the same balancer. New hosts are like the first, and the last ones stay as they are. */
    public Pool resized(int servers) {
        if (servers == servers()) {
            return this;
        }
        Pool alike = balancer.resized(hosts.get(0), servers);
        if (hasEqualHosts() || balancer instanceof ByPartition) {
            return alike;
        }
        int added = alike.hosts.size() - hosts.size();
        return new Pool(
                IntStream.range(0, alike.hosts.size())
                        .mapToObj(i -> alike.hosts
                                .get(i)
                                .withSpeed(hosts.get(Math.max(0, i - added)).speed()))
                        .toList(),
                balancer);
    }

    /** The servers by which it grows: one on a shared line, and else a whole host. */
    public int step() {
        return balancer instanceof SharedLine || balancer instanceof ByPartition
                ? 1
                : hosts.get(0).servers();
    }

    /** The most such steps that a search may try. */
    public int mostSteps() {
        return Math.min(balancer.mostServers() / step(), isInOrder() ? Integer.MAX_VALUE : MOST_HOSTS_BY_EVENTS);
    }

    /** A pool that {@linkplain #isInOrder serves in order}, and approximates this one. Least connections becomes one shared line. */
    public Pool inOrderStandIn() {
        Pool plain = withEachHost(Host::inOrderStandIn);
        if (balancer.isBlind()) {
            return plain;
        }
        Host first = hosts.get(0);
        int workers = plain.servers();
        int room = first.capacity() == QueueSpec.UNLIMITED ? first.capacity() : first.capacity() * hosts.size();
        return new Pool(
                List.of(new Host(
                        workers,
                        hosts.stream().mapToDouble(Host::throughput).sum() / workers,
                        new InOrder(),
                        room,
                        first.timeout())),
                new SharedLine());
    }

    public Pool withoutLimits() {
        return withEachHost(host -> host.withLimits(QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT));
    }

    public Pool withEachHost(UnaryOperator<Host> change) {
        return new Pool(hosts.stream().map(change).toList(), balancer);
    }
}
