package io.burstcast.analytics.engine.approximation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.InvertedDelay;
import io.burstcast.analytics.distribution.ReshapedDelay;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.passage.ArrivalMatrices;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.analytics.solver.SingleLine;
import io.burstcast.model.ArrivalProcess;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A line at each server. All lines are alike, so one is solved under the traffic that {@link LineTraffic} gives it.
 *
 * <p>Round-robin over c servers multiplies the phases by c. Where that is too many, the line is solved for k and for k/2
 * turns with k below c. These have the true rate and the true bursts, but gaps whose SCV is too high by 1/k − 1/c. The two
 * solutions are extrapolated in that SCV to 1/c.
 */
final class SeparateLines implements ModelOutcome {
    /** A line with this many phases takes a few milliseconds, and the cost grows with their cube. */
    private static final int MOST_PHASES = 12;

    /** More turns than this hardly improve the extrapolation. */
    private static final int MOST_TURNS = 8;

    /** Above this load a line without limits waits so long that it bounds nothing. */
    private static final double HIGHEST_LOAD = 0.9999;

    /** The standard error for each unit by which a figure's logarithm is extrapolated. ApproximationErrorTest measures it. */
    private static final double EXTRAPOLATION_ERROR = 0.2;

    private final QueueSpec queue;
    private final double rate;
    private final int turns;
    private final ArrivalProcess lineTraffic;
    private final ModelOutcome line;
    private final @Nullable ModelOutcome rougher;
    private final DelayLaw waiting;

    /**
     * The same lines without their limits. Limits only shorten waits, so this bounds the approximation for a limited line, which
     * overstates the wait of paced traffic in front of steady service.
     */
    private final @Nullable SeparateLines unlimited;

    SeparateLines(QueueSpec queue, ArrivalProcess arrivals) {
        this.queue = queue;
        rate = arrivals.rate();
        turns = turns(queue, arrivals);
        int servers = queue.servers();
        lineTraffic = LineTraffic.of(arrivals, servers, turns);
        line = SolvedQueues.solve(oneLine(queue), lineTraffic);
        boolean whole = queue.routing() == Routing.RANDOM || turns == servers;
        rougher = whole ? null : SolvedQueues.solve(oneLine(queue), LineTraffic.of(arrivals, servers, turns / 2));
        boolean settles = queue.utilization(arrivals) < HIGHEST_LOAD || queue.horizon() != QueueSpec.STEADY_STATE;
        unlimited = queue.canLose() && queue.service().scv() < 1 && settles
                ? new SeparateLines(queue.withoutLimits(), arrivals)
                : null;
        waiting = bounded(extrapolated(line.waiting(), ModelOutcome::waiting), ModelOutcome::waiting);
    }

    private DelayLaw bounded(DelayLaw wait, Function<ModelOutcome, DelayLaw> ofUnlimited) {
        DelayLaw bound = unlimited == null ? wait : ofUnlimited.apply(unlimited);
        return wait instanceof TabulatedDelay table && bound.mean() < wait.mean()
                ? table.reshaped(Math.min(wait.probability(), bound.probability()), bound.mean(), 1)
                        .below(queue.timeout())
                : wait;
    }

    private static QueueSpec oneLine(QueueSpec queue) {
        return queue.resized(1).withRouting(Routing.SHARED);
    }

    static boolean isExact(QueueSpec queue, ArrivalProcess arrivals) {
        int turns = turns(queue, arrivals);
        return (queue.routing() == Routing.RANDOM || turns == queue.servers())
                && SingleLine.solves(oneLine(queue), turns * arrivals.phases(), (arrivals.maxBatch() - 1) / turns + 1);
    }

    private static int turns(QueueSpec queue, ArrivalProcess arrivals) {
        if (queue.routing() == Routing.RANDOM) {
            return 1;
        }
        int affordable = Math.max(2, MOST_PHASES / arrivals.phases());
        return queue.servers() <= affordable ? queue.servers() : Math.min(MOST_TURNS, affordable);
    }

    private DelayLaw extrapolated(DelayLaw fine, Function<ModelOutcome, DelayLaw> ofRougher) {
        if (rougher == null || fine.mean() == 0) {
            return fine;
        }
        DelayLaw rough = ofRougher.apply(rougher);
        double probability = Math.min(1, extrapolated(fine.probability(), rough.probability()));
        double mean = extrapolated(fine.mean(), rough.mean());
        if (fine instanceof TabulatedDelay table) {
            // A timeout that the p99 comes near pins the long waits, so only their share changes.
            boolean pinned = table.quantile(0.99) > 0.9 * queue.timeout();
            return table.reshaped(probability, pinned ? table.mean() * probability / table.probability() : mean, 1)
                    .below(queue.timeout());
        }
        return ReshapedDelay.of(fine, probability, mean);
    }

    /**
     * The noise of a line is the SCV of its gaps plus that of its service. A figure that falls more slowly than the noise is mostly
     * due to bursts, and follows a straight line. One that falls faster follows a power of the noise, which stays above 0.
     */
    private double extrapolated(double fine, double rough) {
        double scv = queue.service().scv();
        int fewer = turns / 2;
        double noise = 1.0 / turns + scv;
        double more = (1.0 / fewer + scv) / noise;
        double less = (1.0 / queue.servers() + scv) / noise;
        return fine > 0 && rough > more * fine
                ? fine * Math.pow(less, Math.log(rough / fine) / Math.log(more))
                : Math.max(0, fine - (rough - fine) * (1 - less) / (more - 1));
    }

    @Override
    public Solution.Method method() {
        return rougher == null ? line.method() : Solution.Method.APPROXIMATION;
    }

    /** That of the line, and a share of the distance that was extrapolated. */
    @Override
    public double error() {
        if (rougher == null) {
            return line.error();
        }
        double distance = Math.max(distance(waiting.mean(), line.waiting().mean()), distance(loss(), line.loss()));
        return Math.hypot(line.error(), EXTRAPOLATION_ERROR * distance);
    }

    private static double distance(double one, double other) {
        return one == other ? 0 : Math.min(4, Math.abs(Math.log(one / other)));
    }

    @Override
    public double load() {
        return rate * queue.service().mean() / queue.servers();
    }

    @Override
    public DelayLaw waiting() {
        return waiting;
    }

    @Override
    public DelayLaw virtualWaiting() {
        return bounded(extrapolated(line.virtualWaiting(), ModelOutcome::virtualWaiting), ModelOutcome::virtualWaiting);
    }

    @Override
    public DelayLaw waitOf(int mark, ArrivalProcess stream) {
        DelayLaw wait = extrapolated(
                line.waitOf(mark, LineTraffic.of(stream, queue.servers(), turns)),
                other -> other.waitOf(mark, LineTraffic.of(stream, queue.servers(), turns / 2)));
        return bounded(wait, other -> other.waitOf(mark, stream));
    }

    @Override
    public DelayLaw response() {
        return InvertedDelay.response(waiting, queue.service(), new ArrivalMatrices(lineTraffic));
    }

    @Override
    public double loss() {
        return rougher == null ? line.loss() : Math.min(1, extrapolated(line.loss(), rougher.loss()));
    }

    @Override
    public double meanSize() {
        double serving = Math.min(1, rate * queue.service().mean() / queue.servers());
        double size = line.meanSize();
        return queue.servers()
                * (rougher == null || size <= serving
                        ? size
                        : serving + extrapolated(size - serving, rougher.meanSize() - serving));
    }
}
