package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.fitting.answer.forecast.Futures;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The futures of a group's traffic on its consumers, each from its own lag.
 *
 * <p>A future says how many records come, but not on which partitions. They are dealt as those of some piece of the window
 * were, so hot partitions and sticky producers carry over. To bound the cost, a stretch is served in coarse bins. The bursts that
 * those hide add to each figure what they add to it in the window. That is an approximation.
 */
final class GroupFutures implements Futures {
    /** A stretch has about this many bins. More show shorter bursts, and cost in proportion. */
    private static final int BINS = 128;

    /** The window is served in coarse bins by going round it for this many, which leaves a few percent of noise. */
    private static final int CALIBRATION_BINS = 2048;

    /** Beyond this load the fine and the coarse window would differ by the noise of a long backlog, and not by short bursts. */
    private static final double CALIBRATION_LOAD = 0.9;

    private final TrafficPaths paths;
    private final CountedTraffic window;
    private final Pool present;
    private final double[] lags;
    private final double speedError;
    private final int binsPerCell;
    private final BinModel coarse;
    private final double[] total;
    private final double[] shares;
    private final Traffic lasting;

    GroupFutures(TrafficPaths paths, CountedTraffic window, Pool present, double[] lags, double speedError) {
        this.paths = paths;
        this.window = window;
        this.present = present;
        this.lags = lags;
        this.speedError = speedError;
        binsPerCell = Math.max(1, BINS / paths.counts(0).length);
        coarse = new BinModel(paths.cell() / binsPerCell, within -> 1, window.work());
        total = runningSums(window.lanes(new Pool(present.hosts().subList(0, 1), new SharedLine()))
                .get(0));
        shares = shares(window);
        lasting = new CountedTraffic(
                window.bins(), window.counts(), 1, MathArrays.scale(paths.lastingRate(), shares), null);
    }

    /** Each partition's share of the records. They are equal in a window that has none. */
    static double[] shares(CountedTraffic window) {
        double rate = StatUtils.sum(window.rates());
        return Arrays.stream(window.rates())
                .map(own -> rate > 0 ? own / rate : 1.0 / window.rates().length)
                .toArray();
    }

    @Override
    public Pool present() {
        return present;
    }

    @Override
    public double seconds() {
        return paths.seconds();
    }

    @Override
    public Traffic lasting() {
        return lasting;
    }

    @Override
    public IntFunction<FiniteOutcome> in(Pool pool) {
        double[][] sums =
                window.lanes(pool).stream().map(GroupFutures::runningSums).toArray(double[][]::new);
        double[] ownShares = pool.balancer().split(shares, pool.hosts());
        double[] rates = pool.balancer().split(lasting.rates(), pool.hosts());
        double[] waiting = pool.balancer().split(lags, pool.hosts());
        // The partitions have been summed, so each consumer now has one source.
        List<Integer> owners = IntStream.range(0, sums.length).boxed().toList();
        Pool consumers = new Pool(pool.hosts(), new ByPartition(owners, any -> owners, sums.length));

        double busiest = window.load(pool);
        double growth = busiest > 0
                ? Math.min(paths.medianRate() / StatUtils.sum(window.rates()), CALIBRATION_LOAD / busiest)
                : 0;
        double[][] round = new double[sums.length][CALIBRATION_BINS];
        for (int consumer = 0; consumer < sums.length; consumer++) {
            for (int bin = 0; bin < CALIBRATION_BINS; bin++) {
                round[consumer][bin] = growth * within(sums[consumer], bin * coarse.width(), coarse.width());
            }
        }
        HiddenWait hidden = new HiddenWait(
                Engine.serve(window.busier(growth), pool).waiting(),
                Engine.serve(
                                new CountedTraffic(
                                        coarse,
                                        round,
                                        1,
                                        rates,
                                        new CountedTraffic.Future(0, new double[sums.length], 0, 1)),
                                consumers)
                        .waiting());

        return path -> {
            double[][] counts = new double[sums.length][];
            Arrays.setAll(counts, consumer -> deal(path, sums[consumer], ownShares[consumer]));
            CountedTraffic.Future future =
                    new CountedTraffic.Future(path, waiting, 0, Draws.slowness(speedError, path));
            FiniteOutcome outcome = Engine.serve(new CountedTraffic(coarse, counts, 1, rates, future), consumers);
            return outcome.served() == 0
                    ? outcome
                    : outcome.withTimes(hidden.addedTo(outcome.waiting()), hidden.addedTo(outcome.response()));
        };
    }

    /** One consumer's records in each bin of a path. */
    private double[] deal(int path, double[] sums, double usualShare) {
        double[] cells = paths.counts(path);
        double[] counts = new double[cells.length * binsPerCell];
        double start = window.length() * window.bins().width() * path / TrafficPaths.PATHS;
        for (int cell = 0; cell < cells.length; cell++) {
            double from = start + cell * paths.cell();
            double then = within(total, from, paths.cell());
            for (int bin = 0; bin < binsPerCell; bin++) {
                double share = then >= 1
                        ? within(sums, from + bin * coarse.width(), coarse.width()) / then
                        : usualShare / binsPerCell;
                counts[cell * binsPerCell + bin] = cells[cell] * share;
            }
        }
        return counts;
    }

    private static double[] runningSums(CountedTraffic.Lane lane) {
        double[] sums = new double[lane.counts().length + 1];
        for (int bin = 1; bin < sums.length; bin++) {
            sums[bin] = sums[bin - 1] + lane.counts()[bin - 1];
        }
        return sums;
    }

    /** The records in some seconds from a time after the window's start. The window repeats without end. */
    private double within(double[] sums, double from, double seconds) {
        return Math.max(0, before(sums, from + seconds) - before(sums, from));
    }

    private double before(double[] sums, double time) {
        int bins = sums.length - 1;
        double place = time / window.bins().width();
        long whole = (long) place;
        int bin = (int) (whole % bins);
        long rounds = whole / bins;
        return (double) rounds * sums[bins] + sums[bin] + (place - (double) whole) * (sums[bin + 1] - sums[bin]);
    }
}
