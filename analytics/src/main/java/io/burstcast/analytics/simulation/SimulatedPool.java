package io.burstcast.analytics.simulation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.distribution.ConvolvedDelay;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.pool.QueueFigures;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MarkedProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The figures of a seeded simulation. The run is cut into {@value #GROUPS} consecutive groups, whose spread gives the standard
 * error (the method of batch means), and is lengthened until that is small. Its length never depends on the clock, so the
 * same input gives the same figures.
 */
public final class SimulatedPool implements SimulatedFigures {
    private static final long SEED = 1;
    private static final int GROUPS = 16;

    /** Groups that are shorter than this many service times depend on each other, and their spread understates the error. */
    private static final double SHORTEST_GROUP = 50;

    /** A run refutes a figure that is this many standard errors away, if its own error is small enough to go by. */
    private static final double REFUTING_ERRORS = 4;

    private static final double ROUGHEST = 0.15;

    /** A phase that is entered less often than this may be missed altogether, which the spread would not show. */
    private static final double FEWEST_VISITS = 100;

    /** A loss or a p99 counts towards the error only if this share of the arrivals is lost, or twice 1% waits. */
    private static final double COMMON_LOSS = 0.002;

    private static final double COMMON_WAIT = 0.02;

    /** This many times to an overflow, each roughly exponential, give their mean to 1%. */
    private static final int MOST_STARTS = 10_000;

    private final QueueSpec queue;
    private final PoolRun run;
    private final List<WaitCounts> stretches = new ArrayList<>();
    private final TabulatedDelay waiting;
    private final double loss;
    private final double error;

    private SimulatedPool(QueueSpec queue, PoolRun run, RunLength length, int stretch, int fewestRounds) {
        this.queue = queue;
        this.run = run;
        // A pool fills within some hundred service times, even if they vary widely.
        run.advance(Math.max(stretch, 200 * queue.servers()));
        run.endWarmUp();
        int rounds = 0;
        double reached;
        do {
            for (int group = 0; group < GROUPS; group++) {
                stretches.add(run.advance(stretch));
            }
            rounds++;
            reached = errorOfGroups();
        } while (rounds < fewestRounds || length.isWorthGoingOn(rounds, reached));
        WaitCounts all = merged(stretches);
        waiting = all.delay();
        loss = all.loss();
        error = reached < 1 ? reached : 1;
    }

    /** The simulated figures, or nothing if a run of this length cannot improve on the approximate ones. */
    public static Optional<SimulatedFigures> of(
            QueueSpec queue,
            ArrivalProcess arrivals,
            @Nullable MarkedProcess streams,
            RunLength length,
            QueueFigures approximation) {
        Optional<SimulatedFigures> scaled =
                streams == null ? ScaledPool.of(queue, arrivals, length, approximation) : Optional.empty();
        return scaled.or(() -> run(queue, arrivals, streams, length, approximation.waiting(), approximation.loss()));
    }

    /** Simulates the queue as it is, against the wait and the loss that an approximation claims for it. */
    static Optional<SimulatedPool> run(
            QueueSpec queue,
            ArrivalProcess arrivals,
            @Nullable MarkedProcess streams,
            RunLength length,
            DelayLaw claimedWait,
            double claimedLoss) {
        double[] shares = arrivals.stationary();
        double[][] generator = arrivals.generator();
        double fewestVisits = Double.POSITIVE_INFINITY;
        for (int i = 0; i < shares.length; i++) {
            // Phases that carry under a millionth of the time do not decide the figures.
            if (shares[i] > 1e-6 && generator[i][i] < 0) {
                fewestVisits = Math.min(fewestVisits, -shares[i] * generator[i][i]);
            }
        }
        int stretch = stretch(arrivals, length);
        double rounds = Math.ceil(arrivals.rate()
                / stretch
                * Math.max(
                        FEWEST_VISITS / (fewestVisits * GROUPS),
                        SHORTEST_GROUP * queue.service().mean()));
        if (stretch == 0 || rounds > length.mostRounds()) {
            return Optional.empty();
        }
        PoolRun run = streams == null
                ? new PoolRun(queue, arrivals.sampler(SEED), arrivals.rate(), 0, SEED)
                : new PoolRun(queue, streams.sampler(SEED), arrivals.rate(), streams.marks(), SEED);
        SimulatedPool pool = new SimulatedPool(queue, run, length, stretch, (int) rounds);
        boolean better = pool.error <= length.poor() || pool.refutes(claimedWait, claimedLoss);
        return better && run.shareOfServiceTail() > 0.8 ? Optional.of(pool) : Optional.empty();
    }

    /** Waits that should be common and hardly occur refute an approximation too, although they are too few to measure well. */
    private boolean refutes(DelayLaw claimed, double claimedLoss) {
        return (claimed.probability() > COMMON_WAIT && waiting.probability() < claimed.probability() / 4)
                || refutes(claimed.mean(), waiting.mean(), one -> one.delay().mean())
                || refutes(claimedLoss, loss, WaitCounts::loss);
    }

    private boolean refutes(double claimed, double found, ToDoubleFunction<WaitCounts> figure) {
        double own = relativeError(groups(), figure);
        return own <= ROUGHEST && Math.abs(Math.log(claimed / found)) > REFUTING_ERRORS * own;
    }

    /** The mean time from an empty start until a customer finds no room, or nothing if that is too long to simulate. */
    public static OptionalDouble timeToOverflow(QueueSpec queue, ArrivalProcess arrivals) {
        // Each start builds a sampler, whose cost is that of about one customer for each entry of the matrices.
        RunLength length = RunLength.FULL;
        int events = length.stretch() * GROUPS;
        int starts =
                events / Math.max(events / MOST_STARTS, arrivals.phases() * arrivals.phases() * arrivals.maxBatch());
        SummaryStatistics times = new PoolRun(queue, arrivals.sampler(SEED), arrivals.rate(), 0, SEED)
                .overflows(arrivals::sampler, starts, (long) stretch(arrivals, length) * GROUPS);
        return (double) times.getN() * length.poor() * length.poor() >= 1
                ? OptionalDouble.of(times.getMean())
                : OptionalDouble.empty();
    }

    /** The customers in a stretch. Changes of phase cost as much as they do. */
    private static int stretch(ArrivalProcess arrivals, RunLength length) {
        double[] shares = arrivals.stationary();
        double[][] silent = arrivals.matrices()[0];
        double events = 0;
        for (int i = 0; i < shares.length; i++) {
            events -= shares[i] * silent[i][i];
        }
        return (int) (length.stretch() * Math.min(1, arrivals.rate() / events));
    }

    private List<WaitCounts> groups() {
        int rounds = stretches.size() / GROUPS;
        List<WaitCounts> groups = new ArrayList<>();
        for (int group = 0; group < GROUPS; group++) {
            groups.add(merged(stretches.subList(group * rounds, (group + 1) * rounds)));
        }
        return groups;
    }

    private double errorOfGroups() {
        List<WaitCounts> groups = groups();
        WaitCounts all = merged(groups);
        TabulatedDelay wait = all.delay();
        double ofLoss = all.loss() > COMMON_LOSS ? relativeError(groups, WaitCounts::loss) : 0;
        if (queue.capacity() == queue.servers() && all.loss() > 0) {
            return relativeError(groups, WaitCounts::loss);
        }
        double ofTail = wait.probability() > COMMON_WAIT
                ? relativeError(groups, one -> one.delay().quantile(0.99))
                : 0;
        double ofMean = relativeError(groups, one -> one.delay().mean());
        double ofShare = relativeError(groups, one -> one.delay().probability());
        return Math.max(Math.max(ofLoss, ofTail), Math.max(ofMean, ofShare));
    }

    /** NaN for a figure that is 0 throughout. */
    private static double relativeError(List<WaitCounts> groups, ToDoubleFunction<WaitCounts> figure) {
        SummaryStatistics values = new SummaryStatistics();
        groups.stream().mapToDouble(figure).forEach(values::addValue);
        return values.getStandardDeviation() / Math.sqrt(GROUPS) / values.getMean();
    }

    private WaitCounts merged(List<WaitCounts> parts) {
        WaitCounts sum = run.counts();
        parts.forEach(sum::addAll);
        return sum;
    }

    @Override
    public double standardError() {
        return error;
    }

    @Override
    public DelayLaw waiting() {
        return waiting;
    }

    @Override
    public DelayLaw virtualWaiting() {
        return run.probes.delay();
    }

    @Override
    public DelayLaw waitOf(int mark, ArrivalProcess stream) {
        return run.marks[mark].delay();
    }

    @Override
    public DelayLaw response() {
        return new ConvolvedDelay(waiting, queue.service());
    }

    @Override
    public double loss() {
        return loss;
    }

    @Override
    public double meanSize() {
        return run.meanSize();
    }
}
