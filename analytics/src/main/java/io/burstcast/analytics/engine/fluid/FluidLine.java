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
 *
 * <p>All that does not depend on the bin before is worked out in loops of its own, which the processor runs several times as fast.
 */
final class FluidLine {
    /** Below this load the window cannot resolve the clumps that matter, so its noise would be magnified. */
    private static final double LIGHTEST = 0.1;

    // Erlang's share is that of a steady state, which a host without a backlog does not reach within a short bin. The
    // share then falls by up to this part, for bins of less than about so many remaining service times. Both were set
    // on Poisson and on switching traffic against single requests, for 2 to 100 slots, where they halve the error.
    private static final double UNREACHED = 0.8;
    private static final double REACHED_AFTER = 10;

    /** Keeps 0/0 out of a bin without requests. */
    private static final double TINY = 1e-100;

    private final BinVariability variability;
    private final double[] counts;
    private final double width;
    private final double scv;
    private final double perHost;

    /** What one request adds to the backlog. */
    private final double work;

    /** The work that the other slots hold when all are busy, and that delays nobody. */
    private final double inHand;

    /** A host without a backlog has about √c of its c slots idle, beyond those that its load leaves. */
    private final double spare;

    private final double reached;
    private final double longest;

    // By bin, whatever the luck: the share of the slots that are busy, Erlang's share, the standard deviation of the
    // bin's work, and the variance of the bridge within it.
    private final double[] busy;
    private final double[] share;
    private final double[] deviation;
    private final double[] variance;

    // By bin, in the last run: the net work, how far the host settles within the bin, and the least backlog that the
    // bin leaves with the chance that follows it.
    private final double[] net;
    private final double[] settled;
    private final double[] least;
    private final double[] chance;

    /** At the start of each bin, and at the end of the last. */
    private final double[] backlog;

    /** The waits within one bin: all have the {@code base}, and some an exponential one of the mean {@code spread} on top. */
    record BinWaits(double base, double probability, double spread, double mean, double lostShare) {}

    FluidLine(CountedTraffic traffic, CountedTraffic.Lane lane, Host host) {
        int hosts = lane.pool().hosts().size();
        double meanWork = traffic.work().mean();
        variability = traffic.bins().at(lane.pool(), host);
        counts = lane.counts();
        width = traffic.bins().width();
        scv = traffic.bins().scv();
        perHost = 1.0 / hosts;
        work = meanWork * traffic.slowness() / host.throughput();
        inHand = work * (host.slots() - 1) * (1 + scv) / 2;
        spare = 1 / Math.sqrt(host.slots());
        reached = 1 - UNREACHED * Math.exp(-width / (REACHED_AFTER * inHand));
        longest = host.longestWait(meanWork);
        busy = new double[counts.length];
        share = new double[counts.length];
        deviation = new double[counts.length];
        variance = new double[counts.length];
        net = new double[counts.length];
        settled = new double[counts.length];
        chance = new double[counts.length];
        least = new double[counts.length];
        backlog = new double[counts.length + 1];
        backlog[0] = Math.min(longest, lane.waiting() * perHost * meanWork / host.throughput());
        CountedTraffic.Future future = traffic.future();
        // Counts that were multiplied by g have g times the Poisson noise that g times the traffic would.
        describeBins(
                future == null ? 0 : Math.min(1, future.busy() * perHost / host.slots()),
                Math.max(0, scv + lane.pool().balancer().noise(hosts) + (1 - traffic.growth()) * perHost));
    }

    /** The noise is the variance of a bin's work that its count does not hold, for each request and in units of the mean work. */
    private void describeBins(double firstBusy, double noise) {
        double follows = -Math.expm1(-width / inHand);
        double loadOfOne = perHost * work / width;
        double last = firstBusy;
        for (int bin = 0; bin < counts.length; bin++) {
            last = 1 - positive(1 - last - follows * (counts[bin] * loadOfOne - last));
            busy[bin] = last;
        }
        for (int bin = 0; bin < counts.length; bin++) {
            double position = BinVariability.position(busy[bin]);
            double dispersion = variability.dispersion(position);
            dispersion -= positive(dispersion - BinVariability.mostDispersion(counts[bin]));
            share[bin] = variability.share(position);
            deviation[bin] = work * Math.sqrt(counts[bin] * perHost * noise);
            variance[bin] = counts[bin] * perHost * work * work * (scv + variability.atHost(dispersion));
        }
    }

    /** Serves all bins, with the draws from a first one on. The sign turns the luck of the services around. */
    void run(int firstDraw, double sign) {
        double each = perHost * work;
        for (int bin = 0; bin < counts.length; bin++) {
            // The work may come out below 0. Cutting it off there would raise the load of heavy-tailed work.
            double gain = counts[bin] * each + sign * deviation[bin] * Draws.normal(firstDraw + bin) - width;
            double drop = positive(-gain);
            net[bin] = gain;
            settled[bin] = drop * drop / (drop * drop + 2 * variance[bin] + TINY);
        }
        for (int bin = 0; bin < counts.length; bin++) {
            // A Brownian queue is never empty. A real one that has had time to settle often is, and is
            // that much longer otherwise.
            double occupied = 1 - (1 - busy[bin]) * settled[bin] + TINY;
            least[bin] = BrownianStep.fromEmpty(net[bin], variance[bin] / occupied, Draws.exponential(firstDraw + bin));
            chance[bin] = share[bin] * occupied;
        }
        double now = backlog[0];
        for (int bin = 0; bin < counts.length; bin++) {
            double uniform = Draws.uniform(firstDraw + bin);
            double carried = now + net[bin];
            now = now > 0 || inHand == 0
                    ? carried + positive(ifBelow(uniform, chance[bin], least[bin]) - carried)
                    : positive(carried
                            + positive(ifBelow(uniform, chance[bin] * reached, least[bin]) - carried)
                            - absorbed(bin));
            now = now < longest ? now : longest;
            backlog[bin + 1] = now;
        }
    }

    /** The larger of 0 and a number, at a third of the cost of {@link Math#max}. */
    private static double positive(double value) {
        return (value + Math.abs(value)) / 2;
    }

    /** The value if the draw is below the chance, and else 0. A branch on a random draw would be mispredicted half of the time. */
    private static double ifBelow(double draw, double chance, double value) {
        return value * (int) (Double.doubleToRawLongBits(draw - chance) >>> 63);
    }

    /** The net work that idle slots take up, if the bin begins without a backlog. */
    private double absorbed(int bin) {
        return positive(net[bin]) - positive(net[bin] - inHand * (1 - busy[bin] + spare));
    }

    /** The wait of a request that came at the start of a bin. */
    double firstWait(int bin) {
        return backlog[bin];
    }

    /** The same at its end. A request does not wait for its own work, which matters where a bin has few. */
    double lastWait(int bin) {
        return positive(backlog[bin + 1] - work * perHost * (1 - settled[bin]));
    }

    /** The share of a bin's requests that is lost. A queue that holds several bins' work overflows by net work alone. */
    double lostShare(int bin, int draw) {
        return longest > 2 * width ? overflow(bin, net[bin]) : waits(bin, draw).lostShare();
    }

    private double overflow(int bin, double gain) {
        double excess = backlog[bin] + gain - longest;
        return excess > 0 ? Math.min(1, excess / (work * counts[bin] * perHost)) : 0;
    }

    /** The requests that wait after the last bin. */
    double leftWaiting() {
        return backlog[counts.length] / work;
    }

    /**
     * All waits of a bin that has requests. The step's formula at half the bin, with E at its mean, is their mean: Kingman's in light
     * traffic, and X/2 in overload.
     */
    BinWaits waits(int bin, int draw) {
        double before = backlog[bin];
        double gain = net[bin] - (before == 0 ? absorbed(bin) : 0);
        double waiting = share[bin] * (before == 0 ? reached : 1);
        double count = counts[bin] * perHost;
        // Requests come in the bursts, so by Brumelle's formula they meet more than the backlog at a random time.
        double dispersion = variability.dispersion(BinVariability.position(busy[bin]));
        double met = dispersion > 1 ? 1 + (dispersion - 1) / Math.max(LIGHTEST, busy[bin]) : dispersion;
        double own = work * perHost;
        double felt = Math.max(0, count * work - own)
                * work
                * (scv + variability.atHost(Math.min(met, BinVariability.mostDispersion(counts[bin]))));
        double half = gain / 2;
        // The net work explains half of the variance of a bin's mean wait. The rest is the luck of the order within it.
        double luck = Math.sqrt(felt / (felt + waiting * (gain * gain + 3 * felt) + 1e-300));
        double scatter = waiting
                * (Math.sqrt(half * half + felt) - Math.abs(half))
                / 2
                * (1 + luck * (Draws.exponential(draw) - 1));
        double fromEmpty = Math.max(0, half) + scatter;
        double others = gain - own;
        double draining = before + others >= 0
                ? before + others / 2
                : before * before / (-2 * others) + fromEmpty * (1 + before / others);
        double base = Math.min(longest, Math.max(fromEmpty, draining) - scatter);
        double probability = Math.max(1e-12, Math.min(1, waiting * busy[bin]));
        double spread = scatter / probability;
        if (longest == Double.POSITIVE_INFINITY) {
            return new BinWaits(base, probability, spread, base + scatter, 0);
        }
        // Near its limit a queue loses the share of the exponential tail that it cannot work off, and waits no longer.
        double tail =
                base < longest && longest - base < FluidWaits.REACH * spread ? Math.exp((base - longest) / spread) : 0;
        double drain = Math.min(1, work * (1 + scv) / 2 / (spread + 1e-300));

        double mean = base + (base < longest ? scatter * (1 - tail) : 0);
        return new BinWaits(base, probability, spread, mean, Math.max(overflow(bin, gain), probability * tail * drain));
    }
}
