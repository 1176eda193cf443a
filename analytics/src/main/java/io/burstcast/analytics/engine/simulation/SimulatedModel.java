package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.ConvolvedDelay;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.engine.outcome.TokenTimes;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.model.ArrivalProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * The figures of a model by a seeded simulation. The run is cut into {@value #GROUPS} consecutive groups, whose spread gives the standard
 * error (the method of batch means), and is doubled until that is small. Its length never depends on the clock, so the same
 * input gives the same figures.
 */
public final class SimulatedModel implements ModelOutcome {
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

    private static final long OVERFLOW_EVENTS = 4_000_000;

    private final ModelledTraffic traffic;
    private final Pool pool;
    private final ModelRun run;
    private final List<ModelRun.Stretch> groups = new ArrayList<>();
    private final TabulatedDelay waiting;
    private final double loss;
    private final double error;

    /** Runs for at least so many events. A hopeless run ends early, if it has an error {@code toBeat}. */
    private SimulatedModel(
            ModelledTraffic traffic,
            Pool pool,
            Simulator.Factory simulators,
            RunLength length,
            long fewest,
            double toBeat) {
        this.traffic = traffic;
        this.pool = pool;
        run = new ModelRun(traffic, pool, simulators);
        double perGroup = requestsPerEvent(traffic.arrivals()) / GROUPS;
        // A pool fills within some hundred service times, even if they vary widely.
        run.advance(Math.max((long) (fewest * perGroup), 200L * pool.servers()));
        run.endWarmUp();
        double reached;
        for (long events = fewest; ; events *= 2) {
            while (groups.size() < GROUPS) {
                groups.add(run.advance((long) (events * perGroup)));
            }
            reached = errorOfGroups();
            if (!length.isWorthGoingOn(events, reached, toBeat) || (2 * events > length.usual() && hardlyAnyWait())) {
                break;
            }
            for (int group = 0; group < GROUPS / 2; group++) {
                groups.set(group, run.merged(List.of(groups.get(group), groups.remove(group + 1))));
            }
        }
        ModelRun.Stretch all = run.merged(groups);
        waiting = all.waits.toTable();
        loss = all.loss();
        error = reached < 1 ? reached : 1;
    }

    /** Simulates a pool for which there is no other method, and so states its error whatever that is. */
    public static SimulatedModel of(
            ModelledTraffic traffic, Pool pool, Simulator.Factory simulators, RunLength length) {
        long fewest = (long) Math.min((double) length.most(), fewestEvents(traffic, length));
        return new SimulatedModel(traffic, pool, simulators, length, fewest, Double.POSITIVE_INFINITY);
    }

    /** The simulated figures, or nothing if a run of this length cannot improve on the approximate ones. */
    public static Optional<ModelOutcome> improving(
            ModelledTraffic traffic, Pool pool, RunLength length, ModelOutcome approximation) {
        return ScaledPool.of(traffic, pool, length, approximation)
                .or(() -> against(
                        traffic, pool, length, approximation.waiting(), approximation.loss(), approximation.error()));
    }

    /** Simulates the pool as it is, against the wait, the loss and the error that an approximation claims for it. */
    static Optional<SimulatedModel> against(
            ModelledTraffic traffic,
            Pool pool,
            RunLength length,
            DelayLaw claimedWait,
            double claimedLoss,
            double claimedError) {
        double fewest = fewestEvents(traffic, length);
        if (fewest > length.most() || fewest * requestsPerEvent(traffic.arrivals()) < GROUPS) {
            return Optional.empty();
        }
        double toBeat = Math.max(claimedError, length.fair());
        SimulatedModel model = new SimulatedModel(traffic, pool, InOrderSimulator::new, length, (long) fewest, toBeat);
        boolean better = model.error <= toBeat || model.refutes(claimedWait, claimedLoss);
        return better && model.run.shareOfServiceTail() > 0.8 ? Optional.of(model) : Optional.empty();
    }

    /** The shortest run whose spread can be trusted. */
    private static double fewestEvents(ModelledTraffic traffic, RunLength length) {
        ArrivalProcess arrivals = traffic.arrivals();
        double[] shares = arrivals.stationary();
        double[][] generator = arrivals.generator();
        double seconds = GROUPS * SHORTEST_GROUP * traffic.work().mean();
        for (int i = 0; i < shares.length; i++) {
            // Phases that carry under a millionth of the time do not decide the figures.
            if (shares[i] > 1e-6 && generator[i][i] < 0) {
                seconds = Math.max(seconds, FEWEST_VISITS / (-shares[i] * generator[i][i]));
            }
        }
        return Math.max((double) length.fewest(), seconds * arrivals.rate() / requestsPerEvent(arrivals));
    }

    /** Changes of phase cost as much as requests do. */
    private static double requestsPerEvent(ArrivalProcess arrivals) {
        double[] shares = arrivals.stationary();
        double[][] silent = arrivals.matrices()[0];
        double events = 0;
        for (int i = 0; i < shares.length; i++) {
            events -= shares[i] * silent[i][i];
        }
        return Math.min(1, arrivals.rate() / events);
    }

    /** Waits that should be common and hardly occur refute an approximation too, although they are too few to measure well. */
    private boolean refutes(DelayLaw claimed, double claimedLoss) {
        return (claimed.probability() > COMMON_WAIT && waiting.probability() < claimed.probability() / 4)
                || refutes(claimed.mean(), waiting.mean(), group -> group.waits.mean())
                || refutes(claimedLoss, loss, ModelRun.Stretch::loss);
    }

    private boolean refutes(double claimed, double found, ToDoubleFunction<ModelRun.Stretch> figure) {
        double own = relativeError(figure);
        return own <= ROUGHEST && Math.abs(Math.log(claimed / found)) > REFUTING_ERRORS * own;
    }

    /** The mean time from an empty start until a request finds no room, or nothing if that is too long to simulate to 5%. */
    public static OptionalDouble timeToOverflow(ModelledTraffic traffic, Pool pool) {
        // Each start builds a sampler, whose cost is that of about one request for each entry of the matrices.
        ArrivalProcess arrivals = traffic.arrivals();
        long starts = OVERFLOW_EVENTS
                / Math.max(
                        OVERFLOW_EVENTS / MOST_STARTS,
                        (long) arrivals.phases() * arrivals.phases() * arrivals.maxBatch());
        SummaryStatistics times = new ModelRun(traffic, pool, InOrderSimulator::new)
                .overflows((int) starts, (long) (OVERFLOW_EVENTS * requestsPerEvent(arrivals)));
        return Math.sqrt((double) times.getN()) * 0.05 >= 1
                ? OptionalDouble.of(times.getMean())
                : OptionalDouble.empty();
    }

    /** Figures that concern under 1% of the requests are not worth a long run. */
    private boolean hardlyAnyWait() {
        ModelRun.Stretch all = run.merged(groups);
        return all.waits.probability() < COMMON_WAIT / 2 && all.loss() < COMMON_LOSS / 4;
    }

    /** The largest among those of the mean wait, the share that waits, the p99 and the loss. It is NaN if nobody waited. */
    private double errorOfGroups() {
        ModelRun.Stretch all = run.merged(groups);
        Host host = pool.hosts().get(0);
        if (host.capacity() == host.slots() && all.loss() > 0) {
            return relativeError(ModelRun.Stretch::loss);
        }
        double ofLoss = all.loss() > COMMON_LOSS ? relativeError(ModelRun.Stretch::loss) : 0;
        double ofTail = all.waits.probability() > COMMON_WAIT ? relativeError(group -> group.waits.quantile(0.99)) : 0;
        double ofMean = relativeError(group -> group.waits.mean());
        return Math.max(Math.max(ofLoss, ofTail), Math.max(ofMean, relativeError(group -> group.waits.probability())));
    }

    /** NaN for a figure that is 0 throughout. */
    private double relativeError(ToDoubleFunction<ModelRun.Stretch> figure) {
        SummaryStatistics values = new SummaryStatistics();
        groups.stream().mapToDouble(figure).forEach(values::addValue);
        return values.getStandardDeviation() / Math.sqrt(GROUPS) / values.getMean();
    }

    @Override
    public Solution.Method method() {
        return Solution.Method.SIMULATION;
    }

    @Override
    public double error() {
        return error;
    }

    @Override
    public double load() {
        return traffic.load(pool);
    }

    @Override
    public DelayLaw waiting() {
        return waiting;
    }

    @Override
    public DelayLaw virtualWaiting() {
        return run.probes.toTable();
    }

    @Override
    public DelayLaw waitOf(int mark, ArrivalProcess stream) {
        return run.marks[mark].toTable();
    }

    @Override
    public DelayLaw response() {
        return run.responses == null
                ? new ConvolvedDelay(
                        waiting, pool.asQueue(traffic.work(), traffic.horizon()).service())
                : run.responses.toTable();
    }

    @Override
    public double loss() {
        return loss;
    }

    @Override
    public double meanSize() {
        return run.meanSize();
    }

    @Override
    public @Nullable TokenTimes tokens() {
        return run.tokens;
    }
}
