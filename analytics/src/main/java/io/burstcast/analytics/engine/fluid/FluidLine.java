package io.burstcast.analytics.engine.fluid;

import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.traffic.BinVariability;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.Draws;

/**
 * The backlog at one host, from bin to bin. Times are seconds.
 *
 * <p>A bin's count gives the net work of a {@link BrownianStep}, and the services and the requests' bunching its variance. A host with idle
 * slots first fills those, and makes only Erlang's share of requests wait.
 */
final class FluidLine {
    /** Below this load the window cannot resolve the clumps that matter, so its noise would be magnified. */
    private static final double LIGHTEST = 0.1;

    // Erlang's share is that of a steady state, which a host without a backlog does not reach within a short bin. The
    // share then falls by
    // up to this part, for bins of less than about so many remaining service times. Both were set on Poisson and on
    // switching traffic
    // against single requests, for 2 to 100 slots, where they halve the error.
    private static final double UNREACHED = 0.8;
    private static final double REACHED_AFTER = 10;

    private final BinVariability variability;
    private final double width;
    private final double scv;
    private final double perHost;

    /** What one request adds to the backlog. */
    private final double work;

    /** The variance of a bin's work that its count does not hold, for each request and in units of the mean work. */
    private final double noise;

    /** The work that the other slots hold when all are busy, and that delays nobody. */
    private final double inHand;

    /** How far the busy slots follow the load within one bin. */
    private final double follows;

    /** A host without a backlog has about √c of its c slots idle, beyond those that its load leaves. */
    private final double spare;

    private final double reached;
    private final double longest;
    private double backlog;
    private double busy;

    // These describe the last bin.
    private double before;
    private double count;
    private double net;
    private double dispersion;
    private double share;
    private double settled;

    /** The waits within one bin: all have the {@code base}, and some an exponential one of the mean {@code spread} on top. */
    record BinWaits(double base, double probability, double spread, double mean, double lostShare) {}

    FluidLine(CountedTraffic traffic, CountedTraffic.Lane lane, Host host) {
        int hosts = lane.pool().hosts().size();
        variability = traffic.bins().at(lane.pool(), host);
        width = traffic.bins().width();
        scv = traffic.bins().scv();
        perHost = 1.0 / hosts;
        double meanWork = traffic.work().mean();
        work = meanWork * traffic.slowness() / host.throughput();
        // Counts that were multiplied by g have g times the Poisson noise that g times the traffic would.
        noise = Math.max(0, scv + lane.pool().balancer().noise(hosts) + (1 - traffic.growth()) * perHost);
        inHand = work * (host.slots() - 1) * (1 + scv) / 2;
        follows = -Math.expm1(-width / inHand);
        spare = 1 / Math.sqrt(host.slots());
        reached = 1 - UNREACHED * Math.exp(-width / (REACHED_AFTER * inHand));
        longest = host.longestWait(meanWork);
        backlog = Math.min(longest, lane.waiting() * perHost * meanWork / host.throughput());
        CountedTraffic.Future future = traffic.future();
        busy = future == null ? 0 : Math.min(1, future.busy() * perHost / host.slots());
    }

    /** Serves the host's part of a bin with so many requests in all. The sign turns the luck of their services around. */
    void pass(double requests, int draw, double sign) {
        before = backlog;
        count = requests * perHost;
        if (count == 0) {
            busy -= follows * busy;
            backlog = Math.max(0, backlog - width);
            return;
        }
        net = work * Math.max(0, count + sign * Math.sqrt(count * noise) * Draws.normal(draw)) - width;
        net -= backlog == 0 && net > 0 ? Math.min(net, inHand * (1 - busy + spare)) : 0;
        busy = Math.min(1, busy + follows * (count * work / width - busy));
        double position = BinVariability.position(busy);
        dispersion = variability.dispersion(position);
        share = variability.share(position) * (before == 0 ? reached : 1);
        double variance = count
                * work
                * work
                * (scv + variability.atHost(Math.min(dispersion, BinVariability.mostDispersion(requests))));
        // A Brownian queue is never empty. A real one that has had time to settle often is, and is that much longer
        // otherwise.
        settled = net >= 0 ? 0 : net * net / (net * net + 2 * variance);
        double occupied = 1 - (1 - busy) * settled;
        boolean queues = Draws.uniform(draw) < share * occupied;
        double next =
                queues ? BrownianStep.after(backlog, net, variance / occupied, Draws.exponential(draw)) : backlog + net;
        backlog = Math.max(0, Math.min(longest, next));
    }

    /** The wait of a request that came at the start of the last bin. */
    double firstWait() {
        return before;
    }

    /** The same at its end. A request does not wait for its own work, which matters where a bin has few. */
    double lastWait() {
        return Math.max(0, backlog - work * perHost * (1 - settled));
    }

    /** The requests that wait now. */
    double waiting() {
        return backlog / work;
    }

    /**
     * All waits of the last bin, which must have had requests. The step's formula at half the bin, with E at its mean, is their mean:
     * Kingman's in light traffic, and X/2 in overload.
     */
    BinWaits waits(int draw) {
        // Requests come in the bursts, so by Brumelle's formula they meet more than the backlog at a random time.
        double met = dispersion > 1 ? 1 + (dispersion - 1) / Math.max(LIGHTEST, busy) : dispersion;
        double own = work * perHost;
        double variance = Math.max(0, count * work - own)
                * work
                * (scv + variability.atHost(Math.min(met, BinVariability.mostDispersion(count / perHost))));
        double half = net / 2;
        // The net work explains half of the variance of a bin's mean wait. The rest is the luck of the order within it.
        double luck = Math.sqrt(variance / (variance + share * (net * net + 3 * variance) + 1e-300));
        double scatter = share
                * (Math.sqrt(half * half + variance) - Math.abs(half))
                / 2
                * (1 + luck * (Draws.exponential(draw) - 1));
        double fromEmpty = Math.max(0, half) + scatter;
        double others = net - own;
        double draining = before + others >= 0
                ? before + others / 2
                : before * before / (-2 * others) + fromEmpty * (1 + before / others);
        double base = Math.min(longest, Math.max(fromEmpty, draining) - scatter);
        double probability = Math.max(1e-12, Math.min(1, share * busy));
        double spread = scatter / probability;
        if (longest == Double.POSITIVE_INFINITY) {
            return new BinWaits(base, probability, spread, base + scatter, 0);
        }
        // Near its limit a queue loses the share of the exponential tail that it cannot work off, and waits no longer.
        double tail = spread > 0 && base < longest ? Math.exp((base - longest) / spread) : 0;
        double drain = Math.min(1, work * (1 + scv) / 2 / (spread + 1e-300));
        double overflow = Math.min(1, Math.max(0, before + net - longest) / (work * count));
        double mean = base + (base < longest ? scatter * (1 - tail) : 0);
        return new BinWaits(base, probability, spread, mean, Math.max(overflow, probability * tail * drain));
    }
}
