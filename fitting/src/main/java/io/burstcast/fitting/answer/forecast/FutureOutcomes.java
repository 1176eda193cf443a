package io.burstcast.fitting.answer.forecast;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.CountSearch;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the futures of a stretch meet in one pool, and how they fare against a target. Each is served when first needed. Not thread-safe. */
public final class FutureOutcomes {
    /** A pool is enough if at most this many paths, a tenth, miss the target. */
    public static final int TOLERATED = TrafficPaths.PATHS / 10;

    /** A backlog is cleared if at most this share of a stretch's arrivals still waits, beside one for each server. */
    private static final double DRAINED = 0.01;

    /** A pool that has just caught up needs some room, or the next burst puts it behind again. */
    private static final double MOST_LOAD_TO_DRAIN = 0.9;

    private final Futures futures;
    private final Pool pool;
    private final @Nullable FiniteOutcome[] outcomes = new FiniteOutcome[TrafficPaths.PATHS];
    private @Nullable IntFunction<FiniteOutcome> server;
    private @Nullable FutureOutcomes unlimited;

    public FutureOutcomes(Futures futures, Pool pool) {
        this.futures = futures;
        this.pool = pool;
    }

    public List<FiniteOutcome> all() {
        return IntStream.range(0, outcomes.length).mapToObj(this::of).toList();
    }

    private FiniteOutcome of(int path) {
        FiniteOutcome outcome = outcomes[path];
        if (outcome == null) {
            server = server == null ? futures.in(pool) : server;
            outcome = server.apply(path);
            outcomes[path] = outcome;
        }
        return outcome;
    }

    private boolean misses(Goal goal, int path) {
        double excess = goal.excess(
                futures.lasting(),
                pool,
                asked -> asked.canLose() == pool.canLose()
                        ? of(path)
                        : unlimited().of(path));
        return excess > 0;
    }

    private FutureOutcomes unlimited() {
        unlimited = unlimited == null ? new FutureOutcomes(futures, pool.withoutLimits()) : unlimited;
        return unlimited;
    }

    /**
     * The share of the futures that miss the target, and the servers with which that is a tenth at most.
     *
     * @param servers null if no number will do
     * @param draining then the fewest that carry the traffic, and clear the backlog within the stretch
     */
    public record Prospect(
            double missChance,
            @Nullable Integer servers,
            @Nullable Integer draining) {}

    /** A path that meets the target does so with more servers too, so each is served again only between a miss and a success. */
    public Prospect against(Goal goal) {
        int[] missedWith = new int[outcomes.length];
        int[] metWith = new int[outcomes.length];
        for (int path = 0; path < outcomes.length; path++) {
            boolean missed = misses(goal, path);
            missedWith[path] = missed ? pool.servers() : 0;
            metWith[path] = missed ? Integer.MAX_VALUE : pool.servers();
        }
        double chance =
                (double) Arrays.stream(missedWith).filter(most -> most > 0).count() / outcomes.length;
        int step = pool.step();
        IntPredicate isEnough = steps -> {
            int servers = steps * step;
            FutureOutcomes other = new FutureOutcomes(futures, pool.resized(servers));
            long misses =
                    Arrays.stream(missedWith).filter(most -> most >= servers).count();
            for (int path = 0; path < outcomes.length && misses <= TOLERATED; path++) {
                if (missedWith[path] < servers && servers < metWith[path]) {
                    boolean missed = other.misses(goal, path);
                    (missed ? missedWith : metWith)[path] = servers;
                    misses += missed ? 1 : 0;
                }
            }
            return misses <= TOLERATED;
        };
        // The search starts from square-root staffing for the busiest path that has to meet the target.
        ServiceTime work = futures.lasting().work();
        double[] arrivals =
                all().stream().mapToDouble(FiniteOutcome::arrivals).sorted().toArray();
        double load = Math.min(
                QueueSpec.MAX_SERVERS, arrivals[outcomes.length - 1 - TOLERATED] * work.mean() / futures.seconds());
        int guess = (int) Math.ceil((load + Math.sqrt(load) + 1e-9)
                / (pool.isQueue() || pool.balancer() instanceof ByPartition
                        ? 1
                        : pool.hosts().get(0).throughput()));
        OptionalInt servers = goal.isBeyond(work)
                ? OptionalInt.empty()
                : CountSearch.fewest(isEnough, guess, 1 + (int) Math.sqrt(guess) / 2, 0, pool.mostSteps());
        return new Prospect(
                chance,
                servers.isPresent() ? servers.getAsInt() * step : null,
                servers.isPresent() ? null : draining(guess));
    }

    /** An autoscaler needs a count most when no count meets the target. It is never below the present one, nor above those that can be used. */
    private int draining(int guess) {
        int step = pool.step();
        IntPredicate drains = steps -> {
            Pool other = pool.resized(steps * step);
            return futures.lasting().load(other) <= MOST_LOAD_TO_DRAIN
                    && new FutureOutcomes(futures, other)
                                    .all().stream()
                                            .filter(outcome -> outcome.leftWaiting()
                                                    > other.servers() + DRAINED * outcome.arrivals())
                                            .count()
                            <= TOLERATED;
        };
        int now = pool.servers() / step;
        return step
                * Math.max(
                        now,
                        CountSearch.fewest(drains, guess, 1, Math.min(now, pool.mostSteps()) - 1, pool.mostSteps())
                                .orElse(pool.mostSteps()));
    }
}
