package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.ingest.summary.SplitMix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.util.MathArrays;

/** Finds the moments in a sample at which the pool changed its size, by splitting it for as long as that explains it better. */
public final class ResizeSearch {

    /** The gain in log likelihood that a split must bring. Many places are tried, so it is above the bar for one pool. Under random
     * routing it is doubled, for the noise of the filter. */
    private static final double GAIN = 1.6 * PoolLikelihood.CONVINCING;

    /** Where requests cannot be followed one by one, luck moves the waits of a shorter stretch by a factor of two. */
    private static final int SHORTEST_COARSE = 500;

    /** There, the mean response time must miss so many replays by this factor, and by so many of their standard deviations. */
    private static final int COARSE_DRAWS = 16;

    private static final double COARSE_FACTOR = 1.5;
    private static final double COARSE_DEVIATIONS = 5;

    /** And the pool that they show must differ by more than this factor, which is the error of so short a stretch. */
    private static final double COARSE_STEP = 1.35;

    /** Real workers on one socket have about a tenth of this share of requests that end before they could have started. */
    private static final double BLURRING = 0.004;

    /** Random routing is checked without a search only in a recording's sample. In a shorter one, a wrong size would linger. */
    private static final int FEWEST_FILTERED = 16_384;

    private ResizeSearch() {}

    /** The index at which the last pool takes over, or 0 if one pool served the whole sample, whose finding is given. */
    public static int last(RequestSample sample, Finding whole) {
        Misfit misfit = whole.misfit();
        if (misfit != null && misfit.cause() == Misfit.Cause.TIMEOUTS) {
            return 0;
        }
        int at = switch (whole.method()) {
            case RECOVERED -> byLikelihood(complete(sample, whole.pool()), whole);
            case CALIBRATED -> sample.kind == RequestSample.Kind.RESPONSES ? byCalibration(sample, whole.pool()) : 0;
            case NONE -> 0;
        };
        if (at == 0) {
            return 0;
        }
        RequestSample rest = sample.slice(at, sample.size());
        return at + last(rest, QueueInference.find(rest, PoolSettings.UNKNOWN, null));
    }

    /** Tries the last half, quarter, eighth and so on, and then the first, for a pool that beats the whole sample's there. */
    private static int byLikelihood(RequestSample sample, Finding finding) {
        PoolFit whole = sample.likelihood().fit(finding.pool());
        double unit = whole.unit;
        int size = sample.size();
        int shortest = Math.max(finding.fewestRequests(), whole.pool.routing() == Routing.RANDOM ? SHORTEST_COARSE : 0);
        // Each trial of random routing takes three passes of the filter, so it is made only where a rival shows a lead.
        List<PoolFit> rivals =
                whole.pool.routing() == Routing.RANDOM ? rivals(whole).toList() : List.of();
        for (boolean atEnd : new boolean[] {true, false}) {
            boolean hopeless =
                    !rivals.isEmpty() && rivals.stream().allMatch(rival -> trails(rival, whole, size, atEnd));
            for (int length = size / 2; !hopeless && length >= shortest; length /= 2) {
                PoolLikelihood part =
                        new PoolLikelihood(atEnd ? sample.slice(size - length, size) : sample.slice(0, length), unit);
                ServerPool rival = bestLike(whole.pool, part);
                if (part.score(rival) > part.score(whole.pool) + PoolLikelihood.CONVINCING) {
                    int at = lead(PoolFit.of(sample, rival, unit, part.fit(rival).density), whole, size, atEnd).at;
                    if (at >= shortest && at <= size - shortest && splits(sample, at, whole)) {
                        return at;
                    }
                }
            }
        }
        return 0;
    }

    private static ServerPool bestLike(ServerPool whole, PoolLikelihood part) {
        return whole.routing() == Routing.RANDOM
                ? part.best(new PoolSettings(null, Routing.RANDOM))
                : part.bestInOrder(PoolSettings.UNKNOWN);
    }

    /**
     * Whether a pool that was found by likelihood still explains the sample to its end, against its nearest rivals. This takes a few
     * passes, where the search for a pool and for a change take over a hundred.
     */
    public static boolean stillHolds(RequestSample sample, Finding known) {
        ServerPool pool = known.pool();
        if (known.shape() != null
                || known.method() != Finding.Method.RECOVERED
                || known.misfit() != null
                || known.most() - known.fewest() > 2 * pool.slack()
                || (pool.routing() == Routing.RANDOM && sample.size() < FEWEST_FILTERED)
                || !QueueInference.isFine(sample, pool)) {
            return false;
        }
        // The split needs the filter's fit of the whole sample anyway, whose incomplete end is too short to blur its
        // density.
        RequestSample fitted = pool.routing() == Routing.RANDOM ? sample : complete(sample, pool);
        PoolFit fit = fitted.likelihood().fit(pool);
        int judged = pool.routing() == Routing.RANDOM ? sample.completeUpTo() : fitted.size();
        return rivals(fit).allMatch(rival -> trails(rival, fit, judged, true))
                && !ServiceFaults.of(fit).isSuspicious()
                && QueueInference.plainMisfit(sample, pool.servers()) == null;
    }

    /** Behind separate lines, a request that is not logged yet shifts what follows from the others. */
    private static RequestSample complete(RequestSample sample, ServerPool pool) {
        return pool.routing() == Routing.SHARED ? sample : sample.slice(0, sample.completeUpTo());
    }

    /** The nearest pools that can be told from this one, with its service times. */
    private static Stream<PoolFit> rivals(PoolFit fit) {
        ServerPool pool = fit.pool;
        int servers = pool.servers();
        int step = pool.routing() == Routing.RANDOM ? 1 + pool.slack() : 1;
        // Round-robin on a divisor of the servers implies no negative times, so nothing else would give it away.
        IntStream fewer = IntStream.range(1, servers)
                .filter(size -> size == servers - step
                        || (pool.routing() == Routing.SHARED && size == servers / 2)
                        || (pool.routing() == Routing.ROUND_ROBIN && servers % size == 0));
        return Stream.concat(
                        fewer.mapToObj(pool::withServers),
                        Stream.of(pool.withServers(servers + step), ServerPool.AMPLE))
                .map(rival -> PoolFit.of(fit.sample, rival, fit.unit, fit.density));
    }

    private static boolean trails(PoolFit rival, PoolFit whole, int size, boolean atEnd) {
        return lead(rival, whole, size, atEnd).gain < PoolLikelihood.CLOSE * 2;
    }

    private record Lead(int at, double gain) {}

    /** The place from which on, or up to which, the rival has gained the most (Page's cumulative sum), among the first so many requests. */
    private static Lead lead(PoolFit rival, PoolFit whole, int size, boolean atEnd) {
        int best = 0;
        double most = 0;
        double sum = 0;
        for (int taken = 1; taken <= size; taken++) {
            int i = atEnd ? size - taken : taken - 1;
            sum += rival.terms[i] - whole.terms[i];
            if (sum > most) {
                most = sum;
                best = atEnd ? i : taken;
            }
        }
        return new Lead(best, most);
    }

    /**
     * Each side has its own density of service times throughout, so that a slower service alone is no change of pool. A queue of
     * another kind would gain from any split, so one side at least must be explained.
     */
    private static boolean splits(RequestSample sample, int at, PoolFit whole) {
        double unit = whole.unit;
        PoolLikelihood before = new PoolLikelihood(sample.slice(0, at), unit);
        PoolLikelihood after = new PoolLikelihood(sample.slice(at, sample.size()), unit);
        ServerPool old = bestLike(whole.pool, before);
        ServerPool now = bestLike(whole.pool, after);
        double gain = Math.min(after.score(now) - after.score(old), before.score(old) - before.score(now));
        // Where requests overtake each other on both sides, as they do in front of a
        // pool further back, the count is not sharp to one.
        boolean blurred = Math.min(
                                ServiceFaults.of(before.fit(old)).negative(),
                                ServiceFaults.of(after.fit(now)).negative())
                        > BLURRING
                && Math.min(now.servers(), old.servers()) > 2;
        boolean differs =
                Math.abs(now.servers() - old.servers()) > Math.max(blurred ? 1 : 0, Math.min(now.slack(), old.slack()))
                        || now.routing() != old.routing();
        return differs
                && gain > (whole.pool.routing() == Routing.RANDOM ? 2 * GAIN : GAIN)
                && !(ServiceFaults.of(after.fit(now)).isRefuted()
                        && ServiceFaults.of(before.fit(old)).isRefuted());
    }

    /**
     * The last requests must have waited far longer or shorter than the pool and the service time of those before them can
     * explain, while the quiet ones took as long as ever. The place is known only to within the stretch that is tried.
     */
    private static int byCalibration(RequestSample sample, ServerPool whole) {
        PoolSettings routing = new PoolSettings(null, whole.routing());
        for (int at : unevenPlaces(sample, whole)) {
            PoolCalibration before = sample.slice(0, at).calibration();
            if (departs(sample, at, before, whole) && departs(sample, at, before, before.best(routing))) {
                RequestSample rest = sample.slice(at, sample.size());
                double change = Math.log(rest.quietMean() / sample.slice(0, at).quietMean());
                // After a loss of servers, even the quietest requests may wait.
                PoolCalibration after = rest.calibration();
                boolean sameService = change > -2 * after.error()
                        && change < Math.log(StatUtils.mean(rest.lengths()) / rest.quietMean()) + 2 * before.error();
                double sizes = (double) after.best(routing).servers()
                        / before.best(routing).servers();
                return sameService && Math.max(sizes, 1 / sizes) > COARSE_STEP ? at : 0;
            }
        }
        return 0;
    }

    /**
     * The places before the last 500, 1,000, 2,000 requests and so on whose two sides differ more than the pool explains. A replay of
     * the whole clears most, and a place is cleared as soon as one replay has its two sides about as far apart as the log does.
     */
    private static List<Integer> unevenPlaces(RequestSample sample, ServerPool pool) {
        List<Integer> places = new ArrayList<>();
        for (int length = SHORTEST_COARSE; length <= sample.size() - SHORTEST_COARSE; length *= 2) {
            places.add(sample.size() - length);
        }
        double[] lengths = sample.lengths();
        SplitMix random = new SplitMix(sample.size());
        for (int draw = 0; draw < COARSE_DRAWS / 2 && !places.isEmpty(); draw++) {
            double[] replayed =
                    responses(sample, pool, sample.calibration().replay(pool).services(), 1, random);
            places.removeIf(
                    at -> Math.abs(contrast(lengths, at) - contrast(replayed, at)) < Math.log(COARSE_FACTOR) / 3);
        }
        return places;
    }

    private static double contrast(double[] lengths, int at) {
        return Math.log(StatUtils.mean(lengths, at, lengths.length - at) / StatUtils.mean(lengths, 0, at));
    }

    /** The response times of a replay, whose service times are drawn from these and scaled. */
    private static double[] responses(
            RequestSample sample, ServerPool pool, double[] from, double scale, SplitMix random) {
        double[] services = new double[sample.size()];
        Arrays.setAll(services, i -> scale * from[random.nextInt(from.length)]);
        return MathArrays.ebeAdd(PoolCalibration.waits(sample, pool, services, 1), services);
    }

    private static boolean departs(RequestSample sample, int at, PoolCalibration before, ServerPool pool) {
        PoolCalibration.Replayed known = before.replay(pool);
        SplitMix random = new SplitMix(at);
        SummaryStatistics logMeans = new SummaryStatistics();
        for (int draw = 0; draw < COARSE_DRAWS; draw++) {
            // The mean itself is uncertain, which matters most where the pool is nearly full.
            double scale = Math.exp(before.error() / 4 * random.nextGaussian());
            double[] replayed = responses(sample, pool, known.services(), scale, random);
            logMeans.addValue(Math.log(StatUtils.mean(replayed, at, replayed.length - at)));
        }
        double miss = Math.abs(Math.log(StatUtils.mean(sample.lengths(), at, sample.size() - at)) - logMeans.getMean());
        return miss > Math.max(Math.log(COARSE_FACTOR), COARSE_DEVIATIONS * logMeans.getStandardDeviation());
    }
}
