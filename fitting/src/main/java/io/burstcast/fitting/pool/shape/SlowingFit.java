package io.burstcast.fitting.pool.shape;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.engine.pool.Sharing;
import io.burstcast.fitting.pool.responses.PoolLikelihood;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * How one host slows as it fills, if it has so many slots.
 *
 * <p>With n requests in the slots, each advances at the speed X(n)/n, where X is the throughput of a {@link Sharing}. Its work is the
 * integral of that over its stay. The curve is the likeliest if work is exponential, which needs only the time spent at each n and the ends
 * from each n. That estimate holds for other work too, because the number at a shared server does not depend on how its work is distributed.
 * The {@link #score} then assumes no distribution, so that it can be held against that of independent workers.
 */
final class SlowingFit {
    /** The numbers of units that are tried beside a delay. Between them, the ceiling decides the curve and the units hardly do. */
    private static final int[] UNITS = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64};

    /** A ceiling this many times above the most that were present shows no slowing. */
    private static final double FARTHEST = 20;

    final Occupancy occupancy;
    final PoolShape.Slowing slowing;
    final double[] works;

    /** The sum of the logarithms of the speeds at which the requests ended, by which an end moves less than its work does. */
    private final double[] logSpeeds;

    private final double[] seconds;
    private final int[] ends;

    /** Fits the curve, unless it is {@code known}. */
    SlowingFit(Occupancy occupancy, PoolShape.@Nullable Slowing known) {
        this.occupancy = occupancy;
        int size = occupancy.sample.size();
        seconds = new double[size + 1];
        ends = new int[size + 1];
        occupancy.walk(new Occupancy.Visitor() {
            @Override
            public void pass(double time, int present) {
                seconds[present] += time;
            }

            @Override
            public void start(int request) {}

            @Override
            public void end(int request, int present) {
                ends[present]++;
            }
        });
        slowing = known == null ? likeliest() : known;
        works = new double[size];
        logSpeeds = new double[size];
        Sharing curve = new Sharing(slowing.units(), slowing.share());
        occupancy.walk(new Occupancy.Visitor() {
            private double progress;

            @Override
            public void pass(double time, int present) {
                progress += present == 0 ? 0 : time * curve.throughput(present) / present;
            }

            @Override
            public void start(int request) {
                works[request] = Math.min(0, occupancy.stay(request)) - progress;
            }

            @Override
            public void end(int request, int present) {
                works[request] += progress;
                logSpeeds[request] = Math.log(curve.throughput(present) / present);
            }
        });
    }

    private PoolShape.Slowing likeliest() {
        int most = occupancy.busiest();
        PoolShape.Slowing best = withCeiling(1, most, ceiling -> new PoolShape.Slowing(ceiling, 1));
        for (int i = 0; i < UNITS.length && UNITS[i] < most; i++) {
            int units = UNITS[i];
            PoolShape.Slowing tried = withCeiling(
                    units, FARTHEST * most, ceiling -> new PoolShape.Slowing(units, Math.min(1, units / ceiling)));
            best = ifExponential(tried) > ifExponential(best) ? tried : best;
        }
        return best;
    }

    private PoolShape.Slowing withCeiling(double least, double most, DoubleFunction<PoolShape.Slowing> curve) {
        double log = new BrentOptimizer(1e-3, 1e-3)
                .optimize(
                        new MaxEval(200),
                        new UnivariateObjectiveFunction(at -> ifExponential(curve.apply(Math.exp(at)))),
                        GoalType.MAXIMIZE,
                        new SearchInterval(Math.log(least), Math.log(most) + 1e-3))
                .getPoint();
        return curve.apply(Math.exp(log));
    }

    /** The log likelihood, but for a constant: Σ ends(n) log X(n) − N log Σ time(n) X(n). */
    private double ifExponential(PoolShape.Slowing tried) {
        Sharing curve = new Sharing(tried.units(), tried.share());
        double logs = 0;
        double work = Double.MIN_NORMAL;
        for (int present = 1, most = Math.min(ends.length - 1, occupancy.busiest() + 1); present <= most; present++) {
            double throughput = curve.throughput(present);
            logs += ends[present] * Math.log(throughput);
            work += seconds[present] * throughput;
        }
        return logs - occupancy.sample.size() * Math.log(work);
    }

    double score(PoolLikelihood likelihood) {
        return score(likelihood, 0, works.length);
    }

    /** That of the requests from one index up to another, whose likelihood this is. */
    double score(PoolLikelihood likelihood, int from, int to) {
        return likelihood.score(Arrays.copyOfRange(works, from, to)) + StatUtils.sum(logSpeeds, from, to - from);
    }

    /** How many times as long work took in the fullest tenth of the moments at which a request ended. */
    double slowdown() {
        return Math.exp(-StatUtils.percentile(logSpeeds, 10));
    }
}
