package io.burstcast.fitting.answer.group;

import io.burstcast.fitting.answer.forecast.queue.PathOutcome;
import io.burstcast.fitting.answer.forecast.queue.PathRuns;
import io.burstcast.fitting.answer.forecast.queue.WaitGoal;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionTraffic;
import io.burstcast.fitting.pool.speed.LineReplay;
import io.burstcast.fitting.pool.speed.ServiceShape;
import io.burstcast.fitting.traffic.future.Draws;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.ingest.summary.Histogram;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * Serves the futures of a group's traffic on its consumers, each from its own lag.
 *
 * <p>A future says how many records come, but not on which partitions. They are dealt as those of some piece of the window were, so
 * hot partitions and sticky producers carry over. To bound the cost, a stretch is replayed in coarse bins. The bursts that those hide
 * add to each figure what they add to it in a replay of the window. That is an approximation.
 */
final class GroupRuns implements PathRuns {
    /** A p99 needs about this many looks at a consumer's wait. The cost grows in proportion. */
    private static final int BINS = 128;

    /** The coarse replay of the window goes round it for this many bins, which leaves a few percent of noise. */
    private static final int CALIBRATION_BINS = 2048;

    /** Beyond this load the two replays of the window would differ by the noise of a long backlog, and not by short bursts. */
    private static final double CALIBRATION_LOAD = 0.9;

    private static final int[] ONE_BIN = {1};

    private final GroupLines group;
    private final PartitionTraffic traffic;
    private final ServiceShape shape;
    private final TrafficPaths paths;
    private final @Nullable WaitGoal goal;
    private final int binsPerCell;
    private final double width;
    private final double[] total;
    private final Pool present;

    GroupRuns(
            GroupLines group,
            PartitionTraffic traffic,
            ServiceShape shape,
            TrafficPaths paths,
            @Nullable WaitGoal goal) {
        this.group = group;
        this.traffic = traffic;
        this.shape = shape;
        this.paths = paths;
        this.goal = goal;
        binsPerCell = Math.max(1, BINS / paths.counts(0).length);
        width = paths.cell() / binsPerCell;
        total = runningSums(group.present().stream()
                .flatMap(line -> line.partitions().stream())
                .toList());
        present = new Pool(group.present());
    }

    private double[] runningSums(List<PartitionId> partitions) {
        int[] bins = traffic.sum(partitions);
        double[] sums = new double[bins.length + 1];
        for (int bin = 0; bin < bins.length; bin++) {
            sums[bin + 1] = sums[bin] + bins[bin];
        }
        return sums;
    }

    /** The records in some seconds from a time after the window's start. The window repeats without end. */
    private double within(double[] sums, double from, double seconds) {
        return sums.length == 1 ? 0 : Math.max(0, before(sums, from + seconds) - before(sums, from));
    }

    private double before(double[] sums, double time) {
        int bins = sums.length - 1;
        double place = time / traffic.width();
        long whole = (long) place;
        int bin = (int) (whole % bins);
        long rounds = whole / bins;
        return (double) rounds * sums[bins] + sums[bin] + (place - (double) whole) * (sums[bin + 1] - sums[bin]);
    }

    @Override
    public PathOutcome[] serveAll(double limit) {
        PathOutcome[] outcomes = new PathOutcome[TrafficPaths.PATHS];
        Arrays.setAll(outcomes, present::outcome);
        return outcomes;
    }

    @Override
    public double quantile(int path, double share) {
        return present.replay(path).quantile(share) + present.hidden(waits -> waits.quantile(share));
    }

    @Override
    public @Nullable Integer serversFor(WaitGoal wanted, PathOutcome[] outcomes) {
        boolean met = Arrays.stream(outcomes).filter(wanted::missedBy).count() <= TOLERATED;
        IntPredicate enough = consumers -> new Pool(group.among(consumers)).suffices(wanted);
        if (wanted.limit() < 0 || (!met && !enough.test(group.most()))) {
            return null;
        }
        return GroupPlan.fewest(enough, met ? group.present().size() : group.most());
    }

    /** One way to share the partitions out. */
    private final class Pool {
        final List<GroupLines.Line> lines;
        final double[][] sums;
        final Histogram fine;
        final Histogram coarse = new Histogram();
        final double hiddenMean;

        /** A path's waits count as slow above this, since the hidden bursts take up the rest of the goal's limit. */
        final double slowAbove;

        Pool(List<GroupLines.Line> lines) {
            this.lines = lines;
            sums = lines.stream().map(line -> runningSums(line.partitions())).toArray(double[][]::new);
            GroupQueue queue = new GroupQueue(
                    traffic,
                    lines.stream().map(GroupLines.Line::partitions).toList(),
                    index -> lines.get(index).mean(),
                    shape);
            double busiest = queue.utilization().getMax();
            double growth = busiest > 0 ? Math.min(comingGrowth(), CALIBRATION_LOAD / busiest) : 0;
            fine = queue.replay(growth, 1).waits();
            for (int index = 0; index < lines.size(); index++) {
                LineReplay replay = new LineReplay(shape, lines.get(index).mean(), index, LineReplay.into(coarse));
                for (int bin = 0; bin < CALIBRATION_BINS; bin++) {
                    replay.pass(ONE_BIN, width, growth * within(sums[index], bin * width, width));
                }
            }
            hiddenMean = hidden(Histogram::mean);
            WaitGoal known = goal;
            slowAbove = known == null || Double.isNaN(known.allowedSlow())
                    ? Double.POSITIVE_INFINITY
                    : known.limit() - hidden(waits -> waits.quantile(1 - known.allowedSlow()));
        }

        /** The middle path's rate over the window's. */
        double comingGrowth() {
            double[] rates = IntStream.range(0, TrafficPaths.PATHS)
                    .mapToDouble(path -> StatUtils.mean(paths.counts(path)) / paths.cell())
                    .sorted()
                    .toArray();
            return rates[rates.length / 2] * traffic.span() / total[total.length - 1];
        }

        double hidden(ToDoubleFunction<Histogram> figure) {
            return fine.count() == 0 || coarse.count() == 0
                    ? 0
                    : Math.max(0, figure.applyAsDouble(fine) - figure.applyAsDouble(coarse));
        }

        Histogram replay(int path) {
            Histogram waits = new Histogram();
            double[] counts = paths.counts(path);
            double start = traffic.span() * path / TrafficPaths.PATHS;
            double slowness = Draws.slowness(group.speedError(), path);
            for (int index = 0; index < lines.size(); index++) {
                GroupLines.Line line = lines.get(index);
                LineReplay replay = new LineReplay(
                        shape,
                        line.mean() * slowness,
                        (long) index * TrafficPaths.PATHS + path,
                        LineReplay.into(waits));
                replay.workOff(line.lag());
                for (int cell = 0; cell < counts.length; cell++) {
                    double from = start + cell * paths.cell();
                    double then = within(total, from, paths.cell());
                    for (int bin = 0; bin < binsPerCell; bin++) {
                        double share = then >= 1
                                ? within(sums[index], from + bin * width, width) / then
                                : line.share() / binsPerCell;
                        replay.pass(ONE_BIN, width, counts[cell] * share);
                    }
                }
            }
            return waits;
        }

        PathOutcome outcome(int path) {
            Histogram waits = replay(path);
            double served = (double) waits.count();
            if (served == 0) {
                return new PathOutcome(0, 0, 0, 0);
            }
            double slow = slowAbove < 0 ? 1 : Double.isInfinite(slowAbove) ? 0 : waits.shareAbove(slowAbove);
            return new PathOutcome(served, 0, waits.mean() + hiddenMean, served * slow);
        }

        boolean suffices(WaitGoal wanted) {
            return IntStream.range(0, TrafficPaths.PATHS)
                            .filter(path -> wanted.missedBy(outcome(path)))
                            .limit(TOLERATED + 1)
                            .count()
                    <= TOLERATED;
        }
    }
}
