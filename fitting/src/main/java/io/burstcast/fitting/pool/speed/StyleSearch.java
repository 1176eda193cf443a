package io.burstcast.fitting.pool.speed;

import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.commits.CommitInterval;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.exception.NoBracketingException;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * Asks whether the commits come from consumers that work in batches or on threads. Those always have records in hand, which a consumer that
 * takes one at a time would have only if it were nearly overloaded. The difference is that their backlog follows the last moment's traffic, and
 * does not pile up. So each style is fitted to the mean backlog, and is then judged by how well it gives the backlog of each single commit.
 */
final class StyleSearch {
    /** The commits fit several ways of working, and none clearly best. */
    private static final GroupReport.Style UNCLEAR = new GroupReport.Style(1, 0, 0, false);

    /** The consumers have at least two threads, and were not seen to run out of them. */
    private static final GroupReport.Style SOME_THREADS = new GroupReport.Style(2, 0, 0, false);

    /** One fit is clearly better than another at so many standard errors of their paired difference. */
    private static final double CLEAR = 2.5;

    /**
     * Batches are the best of a dozen fits, and must lead by this to raise a doubt. Overtaking is a sign of threads in itself, so there
     * the serial fit must lead by as much.
     */
    private static final double DOUBT = 1;

    /** Threads that take varying times let younger records overtake at more commits than this, and batches at hardly any. */
    private static final double OVERTAKING = 0.15;

    /** The shares of a batching consumer's time that go to its records, and not to its polls. */
    private static final double[] RECORD_SHARES = {0, 0.15, 0.3, 0.45, 0.6, 0.75};

    /** A poll that costs less cannot be told from a record's way to its consumer. */
    private static final double SHORTEST_POLL = 0.05;

    /** With fewer records in hand at the usual commit, a consumer is so idle that its style makes no difference. */
    private static final double LEAST_BACKLOG = 0.25;

    /** More threads than a consumer's backlog can use. */
    private static final int AMPLE = 1 << 20;

    /** The relative error of the time at about 95%, as real consumers show it. */
    private static final double ERROR = 0.2;

    private final CommitStretches stretches;
    private final double[] real;
    private final double clip;

    /** One way of working with its time, and its misfit at each commit. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    private record Fit(GroupReport.Style style, ServiceShape shape, double mean, int most, double[] misfits) {
        double misfit() {
            return StatUtils.mean(misfits);
        }

        /** By how many standard errors it is better than a fit with those misfits. */
        double lead(double[] others) {
            double difference = StatUtils.meanDifference(others, misfits);
            return difference
                    / Math.sqrt(1e-12 + StatUtils.varianceDifference(others, misfits, difference) / misfits.length);
        }
    }

    private StyleSearch(CommitStretches stretches) {
        this.stretches = stretches;
        real = stretches.judged.stream().mapToDouble(CommitInterval::after).toArray();
        clip = 3 + 2 * StatUtils.percentile(real, 75);
    }

    static boolean isClear(GroupReport.@Nullable Style style) {
        return style != null && !style.equals(UNCLEAR);
    }

    /**
     * The speed with its style, or null if the consumers take one record at a time.
     *
     * @param own the serial times of the consumers that differ from the rest
     * @param bound what to give if the time cannot be told
     * @param styled whether a style is known from earlier commits, and so stands unless the serial fit is clearly better
     */
    static GroupReport.@Nullable Speed find(
            List<CommitInterval> settled,
            SpeedFit serial,
            Map<String, Double> own,
            Supplier<GroupReport.Speed> bound,
            boolean styled,
            long learned) {
        CommitStretches stretches = new CommitStretches(settled);
        // A style shows in how the backlog follows the traffic. Without any, the serial time says all there is: how
        // fast an old backlog goes.
        if (stretches.judged.size() < CommitFindings.FEWEST_INTERVALS / 2
                || stretches.rate() == 0
                || stretches.judged.stream()
                                .mapToLong(CommitInterval::leastAfter)
                                .average()
                                .orElseThrow()
                        < LEAST_BACKLOG) {
            return null;
        }
        return new StyleSearch(stretches).find(serial, own, bound, styled, learned);
    }

    private GroupReport.@Nullable Speed find(
            SpeedFit serial, Map<String, Double> own, Supplier<GroupReport.Speed> bound, boolean styled, long learned) {
        double[] oneByOne = misfits(serial.backlogs(stretches.judged, own));
        boolean overtaking =
                stretches.judged.stream().filter(CommitInterval::overtaken).count() > OVERTAKING * real.length;
        double delay = solve(stretches::delayedBy, StatUtils.mean(real) * stretches.kept / stretches.rate());
        // A plain delay is a cheap likeness of both styles, and spares most groups the search.
        if (!overtaking
                && new Fit(UNCLEAR, serial.shape(), delay, 0, misfits(stretches.delayedBy(delay))).lead(oneByOne)
                        < -CLEAR) {
            return null;
        }
        List<Fit> fits = overtaking ? threads(delay) : polls(delay);
        Fit best = Collections.min(fits, Comparator.comparingDouble(Fit::misfit));
        // A serial consumer that commits between its polls fits best as one whose polls cost nothing, so those are
        // rivals too.
        double lead = fits.stream()
                .filter(each -> !overtaking && !hasPollCost(each))
                .mapToDouble(each -> best.lead(each.misfits))
                .reduce(best.lead(oneByOne), Math::min);

        if (lead <= (styled ? -CLEAR : overtaking ? -DOUBT : DOUBT) || (!overtaking && !hasPollCost(best))) {
            return null;
        } else if (overtaking && stretches.kept == 1 && best.lead(fits.get(fits.size() - 1).misfits) >= CLEAR) {
            // The threads are seen to run out, which tells what they can do together.
            return new GroupReport.Speed(best.mean, best.shape.scv(), ERROR, false, learned, best.style);
        }
        // Threads overtake only between partitions, so on a single one they look like batches.
        boolean clear = lead >= CLEAR && stretches.judged.stream().anyMatch(each -> each.partitions() > 1);
        if (clear && !overtaking) {
            return new GroupReport.Speed(unthinnedMean(best), best.shape.scv(), ERROR, false, learned, unthinned(best));
        }
        GroupReport.Speed unknown = bound.get();
        return new GroupReport.Speed(unknown.mean(), unknown.scv(), 0, true, learned, clear ? SOME_THREADS : UNCLEAR);
    }

    private boolean hasPollCost(Fit fit) {
        return fit.style.pollShare() > 0.5 && fit.mean * fit.style.pollShare() > SHORTEST_POLL;
    }

    /** A thinned record stands for several, and has the cost of them all. */
    private double unthinnedMean(Fit fit) {
        return fit.mean * (fit.style.pollShare() + (1 - fit.style.pollShare()) * stretches.kept);
    }

    /** Nothing says that a poll can hold more than it was seen to. */
    private GroupReport.Style unthinned(Fit fit) {
        return new GroupReport.Style(
                1,
                fit.mean * fit.style.pollShare() / unthinnedMean(fit),
                (int) Math.ceil(fit.most / stretches.kept),
                fit.style.prefetch());
    }

    /** In rising order of the threads, up to ample ones. */
    private List<Fit> threads(double delay) {
        Fit ample = Stream.of(0, 1)
                .map(scv -> onThreads(AMPLE, ServiceShape.nearest(scv), delay))
                .min(Comparator.comparingDouble(Fit::misfit))
                .orElseThrow();
        List<Fit> fits = new ArrayList<>();
        double busy = stretches.rate() * ample.mean;
        for (int threads = (int) Math.max(2, busy / 4);
                threads < 3 * busy + 4;
                threads = Math.max(threads + 1, threads * 5 / 4)) {
            fits.add(onThreads(threads, ample.shape, Math.min(ample.mean, threads / stretches.rate())));
        }
        fits.add(ample);
        return fits;
    }

    private Fit onThreads(int threads, ServiceShape shape, double guess) {
        return fit(mean -> new GroupReport.Style(threads, 0, 0, false), time -> time, shape, guess);
    }

    /** Java's client fetches ahead and commits between polls. Others commit from a timer, and poll all that has come. */
    private List<Fit> polls(double delay) {
        List<Fit> fits = new ArrayList<>();
        for (double share : RECORD_SHARES) {
            fits.add(inPolls(share, AMPLE, false, delay));
            fits.add(inPolls(share, AMPLE, true, delay));
        }
        Fit unlimited = Collections.min(fits, Comparator.comparingDouble(Fit::misfit));
        // A limit that binds makes records pile up, which a fit without one takes for a cost of each record.
        for (int limit = unlimited.most * 3 / 4;
                unlimited.style.pollShare() < 1 && limit >= Math.max(2, unlimited.most / 6);
                limit = limit * 4 / 5) {
            for (boolean prefetch : new boolean[] {false, true}) {
                Fit limited = inPolls(0, limit, prefetch, delay);
                if (limited.lead(unlimited.misfits) > 1) {
                    fits.add(limited);
                }
            }
        }
        return fits;
    }

    private Fit inPolls(double recordShare, int limit, boolean prefetch, double delay) {
        double perRecord = recordShare / stretches.rate();
        return fit(
                perPoll -> new GroupReport.Style(1, perPoll / (perPoll + perRecord), limit, prefetch),
                perPoll -> perPoll + perRecord,
                ServiceShape.nearest(0),
                delay * (1 - recordShare) / 2);
    }

    /** Solves for the one time that a style and its mean depend on. */
    private Fit fit(
            DoubleFunction<GroupReport.Style> style, DoubleUnaryOperator mean, ServiceShape shape, double guess) {
        DoubleFunction<CommitStretches.Backlogs> replay = time -> stretches.on(
                ConsumerHosts.of(style.apply(time), 1),
                shape,
                mean.applyAsDouble(time),
                style.apply(time).prefetch());
        double time = solve(replay, guess);
        CommitStretches.Backlogs backlogs = replay.apply(time);
        return new Fit(style.apply(time), shape, mean.applyAsDouble(time), backlogs.most(), misfits(backlogs));
    }

    /** The time at which the backlogs are right on average, within a factor of 20 of a guess. A stall counts no more than a usual backlog. */
    private double solve(DoubleFunction<CommitStretches.Backlogs> replay, double guess) {
        UnivariateFunction surplus = log -> {
            double[] means = replay.apply(Math.exp(log)).means();
            return IntStream.range(0, real.length)
                    .mapToDouble(i -> Math.max(-clip, Math.min(clip, means[i] - real[i])))
                    .sum();
        };
        double middle = Math.log(Math.max(1e-4, guess));
        try {
            return Math.exp(new BrentSolver(0.01).solve(100, surplus, middle - 3, middle + 3, middle));
        } catch (NoBracketingException outOfReach) {
            return Math.exp(middle - 3);
        }
    }

    /** The logarithm keeps a few odd commits from deciding, at any rate of records. */
    private double[] misfits(CommitStretches.Backlogs backlogs) {
        double[] misfits = new double[real.length];
        Arrays.setAll(
                misfits,
                i -> Math.log1p(Math.max(0, Math.pow(backlogs.means()[i] - real[i], 2) - backlogs.noise()[i])
                        / (1 + stretches.judged.get(i).before())));
        return misfits;
    }
}
