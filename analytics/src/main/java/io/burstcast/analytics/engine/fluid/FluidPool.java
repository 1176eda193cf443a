package io.burstcast.analytics.engine.fluid;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.TimeDistribution;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.outcome.SampledTimes;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.model.internal.Cancellation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Serves counted traffic with a {@link FluidLine} at each host. It is an approximation. The draws are fixed, so the result moves only
 * when the traffic or the pool does.
 *
 * <p>A window has thousands of bins, so the backlogs at their ends are a large sample of its waits. A future has a few dozen, and each
 * of those gives the distribution of its own.
 */
public final class FluidPool {
    /** Equal hosts have separate luck. In a future, the mean of this many stands for them all. */
    private static final int SAMPLED_HOSTS = 3;

    /** A window is run in pairs with opposite luck until it has taken about this many steps, so that short ones are no noisier. */
    private static final int WINDOW_STEPS = 4096;

    private static final int MOST_PAIRS = 16;

    /** Each line starts a prime number of draws further on, so that no two pair a bin with the same draw. */
    private static final int DRAW_OFFSET = 1031;

    private final CountedTraffic traffic;
    private final SampledTimes sample;
    private double served;
    private double lost;
    private double leftWaiting;

    /** The sum over the served of 1 / speed. */
    private double slowness;

    private int lines;

    private FluidPool(CountedTraffic traffic, Pool pool) {
        this.traffic = traffic;
        sample = new SampledTimes(traffic.work().mean() / pool.hosts().get(0).throughput());
    }

    /** The pool must serve in order. */
    public static FiniteOutcome run(CountedTraffic traffic, Pool pool) {
        return new FluidPool(traffic, pool).runOn(pool, WINDOW_STEPS);
    }

    /** The sample of a window's waits, for a fit. That averages over several loads, so a quarter of the steps will do. */
    public static SampledTimes sample(CountedTraffic window, Pool pool) {
        FluidPool fluid = new FluidPool(window, pool);
        fluid.runOn(pool, WINDOW_STEPS / 4);
        return fluid.sample;
    }

    private FiniteOutcome runOn(Pool pool, int windowSteps) {
        List<CountedTraffic.Lane> lanes = traffic.lanes(pool);
        CountedTraffic.Future future = traffic.future();
        int hosts = pool.hosts().size() / lanes.size();
        int sampled = hosts == 1 || !pool.hasEqualHosts() ? hosts : future == null ? 1 : Math.min(SAMPLED_HOSTS, hosts);
        int runs = future == null
                ? 2 * Math.max(1, Math.min(MOST_PAIRS, windowSteps / 2 / Math.max(1, traffic.length())))
                : 1;
        FluidWaits byBin = future == null
                ? null
                : new FluidWaits(
                        lanes.size() * sampled * traffic.length(),
                        pool.hosts().get(0).longestWait(traffic.work().mean()));
        int firstDraw = future == null ? 0 : Draws.start(Draws.Use.SERVICE, future.number());
        for (CountedTraffic.Lane lane : lanes) {
            FluidLine line = null;
            for (int index = 0; index < sampled; index++) {
                Host host = lane.pool().hosts().get(index);
                line = line != null && sampled < hosts ? line : new FluidLine(traffic, lane, host);
                for (int run = 0; run < runs; run++) {
                    lines += run % 2 == 0 ? 1 : 0;
                    serve(line, lane, host, firstDraw + lines * DRAW_OFFSET, run % 2 == 0, 1.0 / sampled / runs, byBin);
                }
            }
        }
        TimeDistribution waits = byBin == null ? sample : byBin;
        return new FiniteOutcome(
                waits,
                traffic.bins().cells().after(waits, traffic.slowness() * (served > 0 ? slowness / served : 1)),
                served,
                lost,
                leftWaiting,
                traffic.load(pool),
                Solution.Method.APPROXIMATION);
    }

    /** The line stands for a {@code part} of its lane. The first run of a pair samples the starts of the bins, and the second their ends. */
    private void serve(
            FluidLine line,
            CountedTraffic.Lane lane,
            Host host,
            int firstDraw,
            boolean first,
            double part,
            @Nullable FluidWaits byBin) {
        Cancellation.check();
        line.run(firstDraw, first ? 1 : -1);
        double[] counts = lane.counts();
        boolean limited = host.canLose();
        double own = 0;
        double all = 0;
        for (int bin = 0; bin < counts.length; bin++) {
            if (counts[bin] == 0) {
                continue;
            }
            double weight = part * counts[bin];
            if (byBin == null) {
                double dropped = limited ? weight * line.lostShare(bin, firstDraw + bin) : 0;
                sample.add(first ? line.firstWait(bin) : line.lastWait(bin), weight - dropped);
                own += weight - dropped;
            } else {
                FluidLine.BinWaits waits = line.waits(bin, firstDraw + bin);
                byBin.add(waits, weight * (1 - waits.lostShare()));
                own += weight * (1 - waits.lostShare());
            }
            all += weight;
        }
        served += own;
        lost += all - own;
        slowness += own / host.speed();
        leftWaiting += part * lane.pool().hosts().size() * line.leftWaiting();
    }
}
