package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.ServerLimit;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** Finds the pool that makes a sample on a fine clock the most likely. Scores are natural logarithms of likelihoods. */
public final class PoolLikelihood {
    /**
     * The lead at which a pool is believed over one in which nobody waits. A lower one would find a pool from fewer waits, and risk
     * inventing one. {@code InferenceTrialsTest} counts how often that happens.
     */
    public static final double CONVINCING = 25;

    /** A pool that trails the best by less than this remains possible: it is at most 3,000 times less likely. */
    public static final double CLOSE = 8;

    /** The filter's cost grows with the servers, and its power falls. Larger pools are calibrated instead. */
    static final int MOST_FILTERED = 32;

    /** A guess at the servers under random routing trails the true number by less than this for each request. */
    private static final double WITHIN_REACH = 0.04;

    /** Round-robin must be tried at every size, since a size that is one off looks like any other wrong one. */
    private static final int MOST_IN_TURN = 256;

    /** The multiples of the true size also show little overtaking, so several sizes go on to be scored. */
    private static final int SHORTLIST = 3;

    final RequestSample sample;
    final double unit;
    private final Map<ServerPool, PoolFit> fits = new HashMap<>();
    private final int most;
    private MisfitDiagnosis.@Nullable Rival rival;

    PoolLikelihood(RequestSample sample, double unit) {
        this.sample = sample;
        this.unit = unit;
        most = Math.min(ServerLimit.MOST, sample.mostFound() + 1);
    }

    /** The score of a pool of any kind that makes these the requests' work, but for the speeds at which they ended. */
    public double score(double[] works) {
        return new ServiceDensity(works, unit).logLikelihood();
    }

    PoolFit fit(ServerPool pool) {
        return fits.computeIfAbsent(pool, each -> PoolFit.of(sample, each, unit));
    }

    public double score(ServerPool pool) {
        return fit(pool).score;
    }

    /** The likeliest pool that the settings allow. Random routing is slow to try, so that is done only on a sign of it. */
    ServerPool best(PoolSettings given) {
        Routing routing = given.routing();
        ServerPool best = routing == null ? bestInOrder(given) : convincing(best(routing, given), given);
        if (routing != null || !ServiceFaults.of(fit(best)).isSuspicious()) {
            return best;
        }
        ServerPool guess = new ServerPool(
                Math.min(MOST_FILTERED, Objects.requireNonNullElseGet(given.servers(), this::randomGuess)),
                Routing.RANDOM);
        ServerPool random = score(guess) > Math.max(score(best), rival().score()) - WITHIN_REACH * sample.size()
                ? best(Routing.RANDOM, given)
                : best;
        return random.servers() < MOST_FILTERED && score(random) > rival().score()
                ? convincing(better(best, random), given)
                : best;
    }

    /** The likeliest pool with a shared line or round-robin. */
    public ServerPool bestInOrder(PoolSettings given) {
        return convincing(better(best(Routing.SHARED, given), best(Routing.ROUND_ROBIN, given)), given);
    }

    private MisfitDiagnosis.Rival rival() {
        rival = rival == null ? MisfitDiagnosis.rival(sample, unit) : rival;
        return rival;
    }

    /** Why the pool does not explain the sample, if it does not. */
    @Nullable
    Misfit misfit(ServerPool pool) {
        ServiceFaults faults = ServiceFaults.of(fit(pool));
        if (!faults.isSuspicious()) {
            return null;
        }
        Misfit other = rival().misfit();
        boolean beaten = rival().score() > score(pool) + CONVINCING + WITHIN_REACH / 4 * sample.size();
        boolean slight = other.figure() > 0 && other.figure() < ServiceFaults.TOLERABLE_SLOWDOWN;
        return beaten && !slight ? other : faults.isRefuted() ? new Misfit(Misfit.Cause.OUT_OF_ORDER, 0) : null;
    }

    private ServerPool convincing(ServerPool pool, PoolSettings given) {
        return given.servers() != null || score(pool) > score(ServerPool.AMPLE) + CONVINCING ? pool : ServerPool.AMPLE;
    }

    /** The first is the more usual kind of pool, so the second has to be clearly better. */
    private ServerPool better(ServerPool first, ServerPool second) {
        return score(second) > score(first) + CLOSE ? second : first;
    }

    private ServerPool best(Routing routing, PoolSettings given) {
        Integer servers = given.servers();
        if (servers != null) {
            return routing == Routing.RANDOM && servers > MOST_FILTERED
                    ? ServerPool.AMPLE
                    : new ServerPool(servers, routing);
        }
        IntToDoubleFunction score = count -> score(new ServerPool(count, routing));
        return new ServerPool(
                switch (routing) {
                    case SHARED -> ServerSearch.peak(score, most);
                    case ROUND_ROBIN -> inTurn(score);
                    case RANDOM ->
                        ServerSearch.climb(score, randomGuess(), Math.max(1, randomGuess() / 4), MOST_FILTERED);
                },
                routing);
    }

    /** A request never ends before the one that it follows, so overtaking at a distance of c dips at the true c. */
    private int inTurn(IntToDoubleFunction score) {
        int largest = Math.max(2, Math.min(Math.min(MOST_IN_TURN, 4 * most), sample.size() / 8));
        int[] overtakes = new int[largest + 2];
        double[] end = sample.end;
        for (int distance = 1; distance < overtakes.length; distance++) {
            int count = 0;
            for (int i = distance; i < end.length; i++) {
                count += end[i] < end[i - distance] ? 1 : 0;
            }
            overtakes[distance] = count;
        }
        return IntStream.rangeClosed(2, largest)
                .boxed()
                .sorted(Comparator.comparingInt(
                        size -> 2 * overtakes[size] - overtakes[size - 1] - overtakes[size + 1]))
                .limit(SHORTLIST)
                .max(Comparator.comparingDouble(score::applyAsDouble))
                .orElseThrow();
    }

    /** A request that finds n others has n/c of them at its own server, so its response takes about 1 + n/c services. */
    private int randomGuess() {
        int[] quiet = sample.quiet();
        double quietFound =
                Arrays.stream(quiet).map(i -> sample.found[i]).average().orElse(0);
        double quietLength =
                Arrays.stream(quiet).mapToDouble(sample::length).average().orElse(0);
        double slope = (StatUtils.mean(sample.lengths()) - quietLength)
                / (Arrays.stream(sample.found).average().orElse(0) - quietFound);
        return slope > 0 ? (int) Math.max(2, Math.min(MOST_FILTERED, Math.round(quietLength / slope - quietFound))) : 2;
    }

    /** The fewest servers under this routing that the sample does not speak against, up to those of the given pool. */
    int fewest(ServerPool pool) {
        double bar = score(pool) - CLOSE;
        return pool.routing() == Routing.SHARED
                ? ServerSearch.fewest(
                        servers -> score(pool.withServers(servers)) >= bar, Math.min(most, pool.servers()))
                : farthest(pool, -1);
    }

    /** The most servers that the sample does not speak against, for a pool in which requests waited. */
    int most(ServerPool pool) {
        return farthest(pool, 1);
    }

    private int farthest(ServerPool pool, int step) {
        int limit = pool.routing() == Routing.RANDOM ? MOST_FILTERED : Math.max(most, pool.servers());
        // The filter's score is itself a noisy estimate, which in trials missed the true size by about an eighth.
        int servers =
                pool.routing() == Routing.RANDOM ? pool.servers() + step * ((pool.servers() + 2) / 8) : pool.servers();
        while (servers + step >= 1
                && servers + step <= limit
                && score(pool.withServers(servers + step)) >= score(pool) - CLOSE) {
            servers += step;
        }
        return servers;
    }

    /** Whether the pool clearly beats one of its size with the other usual routing, as it does once enough have waited. */
    boolean showsRouting(ServerPool pool) {
        ServerPool rival =
                new ServerPool(pool.servers(), pool.routing() == Routing.SHARED ? Routing.ROUND_ROBIN : Routing.SHARED);
        return pool.servers() == 1 || score(pool) > Math.max(score(rival), score(ServerPool.AMPLE)) + CLOSE;
    }
}
