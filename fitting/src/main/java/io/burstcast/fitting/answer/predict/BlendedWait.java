package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.traffic.fit.BinReplay;
import io.burstcast.ingest.summary.Histogram;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns a solved queue into the predicted wait: short waits from the model, and long ones from the window's bins.
 *
 * <p>A Markov model's busy spells have exponential lengths, so it predicts a few far longer than any in the window.
 * Under daily cycles that doubles its p99. The {@link BinReplay} has the spells as they were, but sees nothing inside a
 * bin. Each statistic is therefore a mean of the two, in which the bins weigh w²/(w² + r²) for a wait w and a
 * resolution r of about one bin.
 */
public final class BlendedWait {
    /**
     * The resolutions of the mean and of a quantile, in bins. A mean averages the error within a bin away, and a quantile does
     * not. Larger values lean on the model's exponential tails, and smaller ones on bins that are too wide for the wait.
     * {@code AccuracyTrials} measures the result.
     */
    private static final double MEAN_BINS = 0.2;

    private static final double QUANTILE_BINS = 1.5;

    /** More runs would take noise out of the replay, whose cost a plan pays for every queue that it tries. */
    private static final int PAIRS_OF_RUNS = 2;

    private final @Nullable BinReplay bins;
    private final double rate;

    /** A plan comes back to the queue that it started from. Solutions are compared by identity. */
    private final Map<Solution, Wait> waits = Collections.synchronizedMap(new WeakHashMap<>());

    private final Map<Solution, Replayed> replays = Collections.synchronizedMap(new WeakHashMap<>());

    /** The waits of the served in the bins, and the share lost. */
    private record Replayed(Histogram waits, double loss) {}

    /** For a fitted model whose rate, before any growth, is {@code rate}. Without one, the solver's figures stand. */
    public BlendedWait(Prediction.@Nullable Model model, double rate) {
        this.bins = model == null || model.backlog() == null ? null : BinReplay.of(model.backlog());
        this.rate = rate;
    }

    public Wait waitIn(Solution solution) {
        return waits.computeIfAbsent(solution, this::blended);
    }

    private Wait blended(Solution solution) {
        Wait model = solution.waiting().summary();
        if (bins == null) {
            return model;
        }
        Wait seen = WaitStatistics.of(replay(bins, solution).waits());
        double resolution = resolution(bins, solution.queue());
        double p50 = blend(model.p50(), seen.p50(), QUANTILE_BINS * resolution);
        double p90 = Math.max(p50, blend(model.p90(), seen.p90(), QUANTILE_BINS * resolution));
        double p99 = Math.max(p90, blend(model.p99(), seen.p99(), QUANTILE_BINS * resolution));
        double p999 = Math.max(p99, blend(model.p999(), seen.p999(), QUANTILE_BINS * resolution));
        double least = p50 > 0 ? 0.5 : p90 > 0 ? 0.1 : p99 > 0 ? 0.01 : p999 > 0 ? 0.001 : 0;
        double mean = blend(model.mean(), seen.mean(), MEAN_BINS * resolution);
        return WaitStatistics.atMost(
                new Wait(Math.max(least, model.probability()), mean, p50, p90, p99, p999),
                solution.queue().timeout());
    }

    /** The bins see a queue overflow only if it takes longer than a bin to fill. */
    public double lossIn(Solution solution) {
        double model = solution.loss();
        if (bins == null || !solution.queue().canLose()) {
            return model;
        }
        double weight = weight(longestWait(solution.queue()), QUANTILE_BINS * resolution(bins, solution.queue()));
        return model + weight * (replay(bins, solution).loss() - model);
    }

    /** The timeout, or the mean wait in the last place if that is shorter. */
    private static double longestWait(QueueSpec queue) {
        return queue.capacity() == QueueSpec.UNLIMITED
                ? queue.timeout()
                : Math.min(
                        queue.timeout(),
                        (queue.capacity() - queue.servers()) * queue.service().mean() / queue.servers());
    }

    /**
     * The model's response time, moved by as much as the bins moved the same statistic of its wait. That is exact for the mean.
     * For a quantile it is close, because the bins move only waits that are long beside the service time.
     */
    public Wait responseIn(Solution solution) {
        Wait response = solution.responseTime().summary();
        if (bins == null) {
            return response;
        }
        Wait model = solution.waiting().summary();
        Wait wait = waitIn(solution);
        double p50 = Math.max(wait.p50(), response.p50() + wait.p50() - model.p50());
        double p90 = Math.max(p50, response.p90() + wait.p90() - model.p90());
        double p99 = Math.max(p90, response.p99() + wait.p99() - model.p99());
        double p999 = Math.max(p99, response.p999() + wait.p999() - model.p999());
        return new Wait(
                response.probability(), wait.mean() + solution.queue().service().mean(), p50, p90, p99, p999);
    }

    public Planner planner(Solution solution, Target target) {
        return bins == null
                ? Planner.of(solution, target)
                : Planner.of(solution, target, other -> statisticIn(bins, other, target), this::lossIn);
    }

    /** The one statistic that a target limits. A search pays for each quantile of each queue that it tries. */
    private double statisticIn(BinReplay counts, Solution solution, Target target) {
        double model = target.valueIn(solution.waiting());
        double seen = target.valueIn(WaitStatistics.of(replay(counts, solution).waits()));
        double width =
                (target.stat().equals("mean") ? MEAN_BINS : QUANTILE_BINS) * resolution(counts, solution.queue());
        double wait = Math.min(solution.queue().timeout(), blend(model, seen, width));
        return target.response() ? Math.max(wait, target.valueIn(solution.responseTime()) + wait - model) : wait;
    }

    /** The share of arrivals that are lost or take longer than the target's time; 1 in a steady state that does not exist. */
    public double missIn(Solution solution, Target target) {
        if (!solution.bounded()) {
            return 1;
        }
        double miss = target.delayIn(solution).tail(target.seconds());
        // The bins decide only among waits that are long beside a service, so its mean can stand for all of them.
        double limit = Math.max(
                0,
                target.seconds()
                        - (target.response() ? solution.queue().service().mean() : 0));
        if (bins != null) {
            double weight = weight(limit, QUANTILE_BINS * resolution(bins, solution.queue()));
            miss += weight * (replay(bins, solution).waits().shareAbove(limit) - miss);
        }
        return miss + lossIn(solution) * (1 - miss);
    }

    /**
     * Replays the bins as one server, on which each arrival brings 1/c of a service time.
     *
     * <p>On a shared line that is the pool itself, except that the work which the other servers have in hand delays nobody. With a
     * line at each server it is one of them. That one gets every c-th arrival whole, so its work varies c times as much as an even
     * share would, and under random routing the number that it gets varies too, which adds c − 1.
     *
     * <p>Traffic that is g times as busy has counts whose own noise should grow g-fold in variance. Multiplying the recorded counts
     * makes it g²-fold. With a squared coefficient of variation s, the work per bin of n arrivals should have the variance
     * g·n·(1 + s), so s is replaced by (1 + s)/g − 1, as far as that stays above 0.
     */
    private Replayed replayAnew(BinReplay counts, Solution solution) {
        QueueSpec queue = solution.queue();
        int servers = queue.servers();
        double growth = solution.arrivals().rate() / rate;
        double work = queue.service().mean() / servers;
        double ownScv = queue.service().scv();
        boolean shared = queue.routing() == Routing.SHARED;
        double scv = shared ? ownScv : servers * ownScv + (queue.routing() == Routing.RANDOM ? servers - 1 : 0);
        double inHand = shared ? (servers - 1) * work * (1 + ownScv) / 2 : 0;
        Histogram seen = new Histogram();
        double loss = counts.run(
                work * growth,
                Math.max(0, (1 + scv) / growth - 1),
                shared ? work : queue.service().mean(),
                inHand,
                longestWait(queue),
                PAIRS_OF_RUNS,
                seen::add);
        return new Replayed(seen, loss);
    }

    private Replayed replay(BinReplay counts, Solution solution) {
        return replays.computeIfAbsent(solution, key -> replayAnew(counts, key));
    }

    /** Nor can the bins resolve the rest of a long service, whose size the third moment gives. */
    private static double resolution(BinReplay counts, QueueSpec queue) {
        return counts.width()
                + 2 * queue.service().moment(3) / (3 * queue.service().moment(2));
    }

    private static double blend(double model, double seen, double resolution) {
        return model + weight(Math.max(model, seen), resolution) * (seen - model);
    }

    private static double weight(double wait, double resolution) {
        return wait * wait / (wait * wait + resolution * resolution);
    }
}
