package io.burstcast.fitting.traffic.counted;

import io.burstcast.analytics.Replay;
import io.burstcast.analytics.Routing;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Finds a {@link BurstPattern} under which one interval's requests, served by the pool from where the last interval left it, take
 * about as long as its histogram says. Many patterns do, so the search stops at the first that is within chance, and tries random
 * arrivals first.
 */
final class BurstSearch {
    /** The distance that chance alone makes is about this over the root of the count. The floor is for the buckets' coarseness. */
    private static final double CHANCE = 1.5;

    private static final double FLOOR = 0.02;

    /**
     * What a burst costs for each unit of the logarithm of its rate over the pool's. A short, tall burst and a long, lower one leave
     * much the same histogram, and without a cost the search favours the tall one, which makes more servers look useless. At
     * twice this cost it misses real spikes.
     */
    private static final double HEIGHT_COST = 0.25;

    /** What slower or faster service costs, for each unit of its logarithm. Without a cost it would stand in for short waits. */
    private static final double SLOWING_COST = 0.5;

    /** A search serves at most about so many requests, within the two limits on its tries. */
    private static final int EFFORT = 600_000;

    private static final int FEWEST_TRIES = 40;
    private static final int MOST_TRIES = 400;

    private final CountedInterval interval;
    private final ResponseHistogram histogram;
    private final double mean;
    private final double longest;
    private final double work;
    private final double[] services;
    private final long earliest;
    private final Backlog backlog;

    /** The pool, and the work that earlier requests have left in it. */
    record Backlog(int servers, Routing routing, long origin, DoubleBuffer state) {
        static Backlog none(int servers, Routing routing) {
            return new Backlog(servers, routing, 0, DoubleBuffer.allocate(0));
        }

        private Replay resume(long seed, Replay.Waits waits) {
            Replay replay = new Replay(null, servers, routing, Long.MAX_VALUE, new SplittableRandom(seed), waits);
            if (state.capacity() > 0) {
                replay.resume(origin, state.array());
            }
            return replay;
        }
    }

    /** What a pattern leads to. The arrays are in the order of arrival. */
    static final class Outcome {
        final BurstPattern pattern;
        final long[] arrivals;
        final double[] waits;
        final double[] responses;
        private final Replay pool;
        private final Backlog before;
        private int served;
        private double distance;

        private Outcome(BurstPattern pattern, int n, Backlog before) {
            this.pattern = pattern;
            this.before = before;
            arrivals = new long[n];
            waits = new double[n];
            responses = new double[n];
            pool = before.resume(pattern.seed(), (wait, count) -> waits[served++] = wait);
        }

        Backlog backlog() {
            return new Backlog(before.servers, before.routing, pool.origin(), DoubleBuffer.wrap(pool.state()));
        }
    }

    /**
     * @param longest the longest response time of the interval
     * @param earliest the time from which its requests can have arrived
     */
    BurstSearch(
            CountedInterval interval,
            ResponseHistogram histogram,
            double longest,
            double[] services,
            long earliest,
            Backlog backlog) {
        this.interval = interval;
        this.histogram = histogram;
        this.mean = histogram.mean();
        this.longest = longest;
        this.services = services;
        work = Arrays.stream(services).sum();
        this.earliest = earliest;
        this.backlog = backlog;
    }

    /** {@code usual} is a pattern that fitted an earlier interval, if one had bursts. */
    Outcome run(@Nullable BurstPattern usual, RandomGenerator random) {
        int n = services.length;
        int tries = Math.max(FEWEST_TRIES, Math.min(MOST_TRIES, EFFORT / n));
        double enough = FLOOR + CHANCE / Math.sqrt(n);
        double service = work / n;
        double mostLag = Math.min(longest, (interval.end() - earliest) / 1e9);
        double lag = Math.min(service, mostLag / 2);
        Outcome best = serve(BurstPattern.none(random.nextLong(), lag));
        for (int i = 1; i < tries && best.distance > enough; i++) {
            BurstPattern guess;
            if (i < tries / 20) {
                guess = BurstPattern.none(random.nextLong(), lag);
            } else if (i == tries / 20) {
                guess = BurstPattern.none(random.nextLong(), lag).slowedBy(mean / service);
            } else if (i < tries / 2) {
                guess = BurstPattern.any(random, Math.max(1, Math.min(16, n / 50)), mostLag);
                guess = usual != null && i % 2 == 0
                        ? usual.again(guess.seed(), guess.lag()).varied(random, mostLag)
                        : guess;
            } else {
                guess = best.pattern.varied(random, mostLag);
            }
            Outcome tried = serve(guess);
            best = tried.distance < best.distance ? tried : best;
        }
        return best;
    }

    private Outcome serve(BurstPattern pattern) {
        int n = services.length;
        Outcome outcome = new Outcome(pattern, n, backlog);
        double span = Math.max(0, interval.end() - earliest - pattern.lag() * 1e9);
        double[] places = pattern.places(n);
        int overdue = 0;
        for (int i = 0; i < n; i++) {
            double service = services[i] * pattern.slowing();
            outcome.arrivals[i] = earliest + (long) (places[i] * span);
            outcome.pool.accept(outcome.arrivals[i], service, 1);
            outcome.responses[i] = outcome.waits[i] + service;
            overdue += outcome.arrivals[i] + outcome.waits[i] * 1e9 > interval.end() ? 1 : 0;
        }
        // Each of these requests ended inside the interval, so none may still be waiting at its end.
        outcome.distance = histogram.distance(outcome.responses, mean)
                + (double) overdue / n
                + HEIGHT_COST
                        * Math.log(Math.max(1, pattern.peak() * work / (backlog.servers * Math.max(1e-9, span / 1e9))))
                + SLOWING_COST * Math.abs(Math.log(pattern.slowing()));
        return outcome;
    }
}
