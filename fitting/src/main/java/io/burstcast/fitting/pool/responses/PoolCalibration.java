package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Replay;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.model.internal.Cancellation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Infers a queue where the log cannot give each request's start: on a coarse clock, or from waits alone.
 *
 * <p>The shape of the service time is that of the quiet requests, or exponential if there are only waits. For a given pool, its
 * mean is the one at which a replay of the arrivals takes as long as the log says on average. The pool is the one whose replay
 * also matches what the mean leaves open: the quiet requests' response time and the {@linkplain #roughness roughness}, or else
 * the share that wait.
 */
final class PoolCalibration {
    /** Each replay is run with this many draws of the service times, to take some of their luck out. */
    private static final int DRAWS = 2;

    /** Quiet requests are picked on a blurred clock, so their mean may be off by this share however many there are. */
    private static final double QUIET_BIAS = 0.04;

    /** The share that waits is off by this much, since service is not really exponential. */
    private static final double WAITING_BIAS = 0.12;

    /**
     * Requests that clump within a tick wait although the clock shows no company, which the replay cannot reproduce. On real
     * logs that made the quiet ones up to 40% slower than the replay's, so a miss in that direction counts less.
     */
    private static final double CLUMPING = 0.2;

    /** The standard deviation of the log roughness, from the guessed shape of the service time and from each of n requests. */
    private static final double ROUGHNESS_BIAS = 0.02;

    private static final double ROUGHNESS_NOISE = 1;

    /** Waiting is believed at this many tolerances. A live stream asks every minute, and must not come to invent a pool. */
    private static final double CLEAR_WAITING = 1.6;

    /** A pool whose distance exceeds the best by less than this, or 2.5 standard deviations, remains possible. */
    static final double POSSIBLE = 6;

    private final RequestSample sample;
    private final boolean responses;

    /** Service times of mean 1. */
    private final double[][] draws = new double[DRAWS][];

    private final double meanLength;
    private final double observed;
    private final double tolerance;
    private final int most;
    private final Map<ServerPool, Replayed> replays = new HashMap<>();

    /** A replay with the observed mean. {@code excess} is its second statistic's log ratio, which rises with the servers. */
    @SuppressWarnings("ArrayRecordComponent") // never compared
    record Replayed(double serviceMean, double[] services, double[] waits, double excess, double roughness) {}

    PoolCalibration(RequestSample sample) {
        this.sample = sample;
        responses = sample.kind == RequestSample.Kind.RESPONSES;

        int[] quiet = sample.quiet();
        meanLength = StatUtils.mean(sample.lengths());
        observed = responses ? sample.quietMean() : waitingShare(sample.lengths());
        most = responses ? Math.min(ServerLimit.MOST, 2 * sample.mostFound() + 2) : ServerLimit.MOST;
        SplitMix random = new SplitMix(sample.size());
        for (int draw = 0; draw < DRAWS; draw++) {
            double[] times = new double[sample.size()];
            Arrays.setAll(
                    times,
                    i -> responses
                            ? sample.length(quiet[random.nextInt(quiet.length)]) + sample.lengthTick / 100
                            : random.nextExponential());
            double mean = StatUtils.mean(times);
            draws[draw] = Arrays.stream(times).map(time -> time / mean).toArray();
        }
        tolerance = responses ? QUIET_BIAS + 2 * Math.sqrt(StatUtils.variance(draws[0]) / quiet.length) : WAITING_BIAS;
    }

    /** The likeliest pool that the settings allow. */
    ServerPool best(PoolSettings given) {
        if (given.servers() == null && !showsWaiting()) {
            return ServerPool.AMPLE;
        }
        ServerPool best = null;
        for (Routing routing : routings(given)) {
            // A routing whose handicap alone exceeds the best distance so far cannot win.
            if (best == null || handicap(routing) < cost(best)) {
                ServerPool pool = best(routing, given);
                best = best == null || cost(pool) < cost(best) ? pool : best;
            }
        }
        return Objects.requireNonNull(best);
    }

    private List<Routing> routings(PoolSettings given) {
        Routing routing = given.routing();
        return routing != null
                ? List.of(routing)
                : responses && showsWaiting() ? List.of(Routing.values()) : List.of(Routing.SHARED);
    }

    /** Whether requests took clearly longer than the quiet ones did. */
    boolean showsWaiting() {
        return responses ? replay(ServerPool.AMPLE).excess > CLEAR_WAITING * tolerance : meanLength > 0;
    }

    private ServerPool best(Routing routing, PoolSettings given) {
        Integer servers = given.servers();
        if (servers != null) {
            return new ServerPool(servers, routing);
        }
        int guess = ServerSearch.fewest(
                count -> responses
                        ? meanOf(new ServerPool(count, routing), observed) <= meanLength
                        : replay(new ServerPool(count, routing)).excess >= 0,
                most);
        return new ServerPool(
                ServerSearch.climb(
                        count -> -distance(new ServerPool(count, routing)), guess, Math.max(1, guess / 8), most),
                routing);
    }

    /** The sum of the squared differences between the replay's statistics and the log's, each in its standard deviations. */
    double distance(ServerPool pool) {
        Replayed replayed = replay(pool);
        double quiet = replayed.excess
                / (tolerance / 2 + (responses && replayed.excess < 0 && !pool.isAmple() ? clumping() : 0));
        double rough = Math.log(replayed.roughness) / (ROUGHNESS_BIAS + ROUGHNESS_NOISE / Math.sqrt(sample.size()));
        return quiet * quiet + rough * rough;
    }

    /** The more of their time requests spend waiting, the likelier it is that some of the quiet ones did. */
    private double clumping() {
        return CLUMPING * Math.max(0, 1 - observed / meanLength);
    }

    private double cost(ServerPool pool) {
        return distance(pool) + handicap(pool.routing());
    }

    /** Shared lines are the most usual, and round-robin is the default of most proxies. */
    private static double handicap(Routing routing) {
        return switch (routing) {
            case SHARED -> 0;
            case ROUND_ROBIN -> POSSIBLE / 4;
            case RANDOM -> POSSIBLE * 3 / 4;
        };
    }

    /** The best pool, with the sizes and routings that the sample does not speak against. */
    Finding finding(ServerPool best, PoolSettings given, @Nullable Misfit misfit) {
        if (best.isAmple()) {
            int fewest = !responses
                    ? 1
                    : ServerSearch.fewest(
                            count -> replay(new ServerPool(count, Routing.SHARED)).excess
                                    >= Math.min(0, replay(best).excess) - tolerance / 2,
                            most);
            return new Finding(best, fewest, best.servers(), false, Finding.Method.CALIBRATED, misfit);
        }
        double bar = distance(best) + POSSIBLE;
        int fewest = best.servers();
        int largest = best.servers();
        boolean routingSure = given.routing() != null || (responses && showsWaiting());
        for (Routing routing : routings(given)) {
            ServerPool rival = routing == best.routing() ? best : best(routing, given);
            if (distance(rival) <= bar) {
                routingSure &= rival.routing() == best.routing();
                fewest = Math.min(fewest, given.servers() == null ? edge(rival, -1, bar) : fewest);
                largest = Math.max(largest, given.servers() == null ? edge(rival, 1, bar) : largest);
            }
        }
        return new Finding(best, fewest, largest, routingSure, Finding.Method.CALIBRATED, misfit);
    }

    private int edge(ServerPool pool, int direction, double bar) {
        int servers = pool.servers();
        for (int next = servers + direction;
                next >= 1 && next <= most && distance(pool.withServers(next)) <= bar;
                next += direction * Math.max(1, servers / 12)) {
            servers = next;
        }
        return servers;
    }

    /** The relative error of the mean service time, at two standard deviations. */
    double error() {
        return tolerance;
    }

    Replayed replay(ServerPool pool) {
        return replays.computeIfAbsent(pool, this::calibrate);
    }

    private Replayed calibrate(ServerPool pool) {
        double span = sample.arrival[sample.size() - 1] - sample.arrival[0];
        // A service time as long as the response leaves no room for a wait, and one that doubles the span outlasts any
        // log.
        double longest = responses
                ? meanLength
                : 2 * (span + meanLength) * Math.min(pool.servers(), most) / sample.size() + meanLength;
        Map<Double, Double> known = new HashMap<>();
        UnivariateFunction miss = logMean -> known.computeIfAbsent(
                logMean, at -> Math.log((meanOf(pool, Math.exp(at)) + 1e-9 * meanLength) / meanLength));
        double high = Math.log(longest);
        double low = Math.log(Math.min(longest, span / sample.size()) * 1e-3 + Double.MIN_NORMAL);
        // The quiet requests' mean is seldom off by half, and a narrow bracket saves most of the replays.
        double near = Math.log(observed / 2);
        low = responses && !pool.isAmple() && near > low && near < high && miss.value(near) < 0 ? near : low;
        double mean = pool.isAmple() || meanLength == 0 || miss.value(high) <= 0 || miss.value(low) >= 0
                ? longest
                : Math.exp(new BrentSolver(2e-3).solve(100, miss, low, high));
        double[] services = Arrays.stream(draws[0]).map(time -> time * mean).toArray();
        double[] waits = waits(sample, pool, draws[0], mean);
        if (!responses) {
            // More servers at the same mean wait are slower ones, at which fewer requests wait.
            return new Replayed(mean, services, waits, Math.log((observed + 1e-12) / (waitingShare(waits) + 1e-12)), 1);
        }
        // Picking quiet requests on a blurred clock favours some lengths, so the replay is logged and picked from in
        // the same way.
        double quiet = 0;
        double rough = 0;
        for (double[] draw : draws) {
            RequestSample log =
                    sample.relogged(MathArrays.ebeAdd(waits(sample, pool, draw, mean), MathArrays.scale(mean, draw)));
            quiet += log.quietMean() / DRAWS;
            rough += roughness(log) / DRAWS;
        }
        return new Replayed(
                mean, services, waits, Math.log((quiet + 1e-12) / (observed + 1e-12)), rough / roughness(sample));
    }

    private double waitingShare(double[] waits) {
        return Arrays.stream(waits).filter(wait -> wait > sample.lengthTick / 2).count() / (double) waits.length;
    }

    private double meanOf(ServerPool pool, double serviceMean) {
        double sum = 0;
        for (double[] draw : draws) {
            sum += StatUtils.mean(waits(sample, pool, draw, serviceMean));
        }
        return sum / DRAWS + (responses ? serviceMean : 0);
    }

    /** The wait of each arrival, if the service times are the draw's times a factor. */
    static double[] waits(RequestSample sample, ServerPool pool, double[] draw, double serviceMean) {
        Cancellation.check();
        double[] waits = new double[draw.length];
        if (!pool.isAmple()) {
            int[] next = {0};
            Replay replay = new Replay(
                    null,
                    pool.servers(),
                    pool.routing(),
                    Long.MAX_VALUE,
                    new SplitMix(Double.doubleToLongBits(draw[0])),
                    (seconds, count) -> waits[next[0]++] = seconds);
            for (int i = 0; i < waits.length; i++) {
                replay.accept(Math.round(sample.arrival[i] * 1e9), draw[i] * serviceMean, 1);
            }
        }
        return waits;
    }

    /**
     * How much the response times of consecutive arrivals differ. On a shared line they wait almost equally long, so it
     * measures the service time even in a deep queue. At separate servers it is larger. Roots keep a few long times from deciding it.
     */
    private static double roughness(RequestSample log) {
        double[] lengths = log.lengths();
        double sum = log.lengthTick;
        for (int i = 1; i < lengths.length; i++) {
            sum += Math.sqrt(Math.abs(lengths[i] - lengths[i - 1]));
        }
        return sum;
    }
}
