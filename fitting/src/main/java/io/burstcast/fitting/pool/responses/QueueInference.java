package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** Infers the pool of one stretch of requests, by likelihood where the clock allows that and by calibration elsewhere. */
public final class QueueInference {
    /** Below this many requests, the service time is known no better than to 10% even where nobody waits. */
    public static final int FEWEST_REQUESTS = 100;

    /** A service of fewer ticks than this is lost in the rounding of its start and its end. */
    private static final double FEWEST_TICKS = 3;

    /** A pool that the user names stands until another one leads it by this much for each request, beyond chance. */
    private static final double LEAD_OVER_GIVEN = 0.01;

    /** On a coarse clock, a pool is refuted at this distance, which is six standard deviations. */
    private static final double REFUTING = 36;

    private QueueInference() {}

    /**
     * Infers the pool.
     *
     * @param given what the user says. It is believed unless the sample clearly shows another pool, which is then returned
     * @param known the pool that earlier requests showed. It is kept while nothing speaks against it, as when nobody waits
     */
    public static Finding find(RequestSample sample, PoolSettings given, @Nullable Finding known) {
        ServerPool stated = ServerPool.of(given);
        if (sample.kind == RequestSample.Kind.SERVICES) {
            return new Finding(
                    stated,
                    stated.servers(),
                    stated.servers(),
                    false,
                    Finding.Method.NONE,
                    MisfitDiagnosis.statedServices(sample, stated.servers()));
        }
        if (sample.kind == RequestSample.Kind.RESPONSES && sample.lengthTick > StatUtils.mean(sample.lengths())) {
            return new Finding(
                    stated,
                    stated.servers(),
                    stated.servers(),
                    false,
                    Finding.Method.NONE,
                    new Misfit(Misfit.Cause.COARSE_DURATIONS, sample.lengthTick));
        }
        Finding found = isFine(sample, stated) ? byLikelihood(sample, given, known) : null;
        found = found == null ? byCalibration(sample, given, known) : found;
        Misfit plain = plainMisfit(sample, given.servers());
        return plain == null ? found : found.withMisfit(plain);
    }

    /** What can be seen to be wrong without any pool. */
    static @Nullable Misfit plainMisfit(RequestSample sample, @Nullable Integer servers) {
        Misfit stated =
                sample.kind == RequestSample.Kind.RESPONSES ? MisfitDiagnosis.statedServices(sample, servers) : null;
        return stated == null ? MisfitDiagnosis.timeouts(sample) : stated;
    }

    /** Whether the clock lets single requests be followed through such a pool. */
    public static boolean isFine(RequestSample sample, ServerPool stated) {
        double quiet = sample.quietMean();
        boolean tooManyLanes = stated.routing() == Routing.RANDOM && stated.servers() > PoolLikelihood.MOST_FILTERED;
        return sample.kind == RequestSample.Kind.RESPONSES && quiet >= FEWEST_TICKS * sample.tick && !tooManyLanes;
    }

    /** Null if the service turns out too short for the clock, as it can when even the quietest requests waited, or if
     * there are more servers under random routing than can be followed. */
    private static @Nullable Finding byLikelihood(RequestSample sample, PoolSettings given, @Nullable Finding known) {
        PoolLikelihood likelihood = sample.likelihood();
        ServerPool pool = likelihood.best(given);
        if (!given.isOpen()) {
            ServerPool free = likelihood.best(PoolSettings.UNKNOWN);
            double lead = likelihood.score(free) - likelihood.score(pool);
            pool = lead > PoolLikelihood.CONVINCING + LEAD_OVER_GIVEN * sample.size() ? free : pool;
        }
        if (known != null
                && known.method() == Finding.Method.RECOVERED
                && !known.pool().isAmple()
                && known.pool().agreesWith(given)
                && pool.isAmple()
                && likelihood.score(known.pool()) >= likelihood.score(pool) - PoolLikelihood.CLOSE) {
            return known.withMisfit(null);
        }
        boolean beyondTheFilter = pool.routing() == Routing.RANDOM && pool.servers() >= PoolLikelihood.MOST_FILTERED;
        double service = StatUtils.mean(likelihood.fit(pool).services);
        if (beyondTheFilter || service < FEWEST_TICKS * sample.tick) {
            return null;
        }

        boolean stands = given.servers() != null && pool.agreesWith(given);
        // One server more or less moves a start by the time between two ends.
        // Below a tick, the likelihood overrates itself.
        int blur = pool.isAmple() || pool.routing() != Routing.SHARED || service / pool.servers() > sample.tick
                ? 0
                : pool.slack();
        return new Finding(
                pool,
                stands ? pool.servers() : Math.max(1, likelihood.fewest(pool) - blur),
                stands || pool.isAmple() ? pool.servers() : likelihood.most(pool) + blur,
                likelihood.showsRouting(pool),
                Finding.Method.RECOVERED,
                likelihood.misfit(pool));
    }

    private static Finding byCalibration(RequestSample sample, PoolSettings given, @Nullable Finding known) {
        PoolCalibration calibration = sample.calibration();
        // The search takes dozens of replays, and its answer would jump between neighbours from one sample to the next.
        // A sample without clear waits has no better answer to offer.
        if (known != null
                && known.method() == Finding.Method.CALIBRATED
                && !known.pool().isAmple()
                && known.pool().agreesWith(given)) {
            double distance = calibration.distance(known.pool());
            if (distance < PoolCalibration.POSSIBLE / 3
                    || (distance < 2 * PoolCalibration.POSSIBLE
                            && known.pool().routing() == Routing.SHARED
                            && !calibration.showsWaiting())) {
                return known.withMisfit(null);
            }
        }
        ServerPool pool = calibration.best(given);
        boolean refuted =
                sample.kind == RequestSample.Kind.RESPONSES && !pool.isAmple() && calibration.distance(pool) > REFUTING;
        if (refuted && !given.isOpen()) {
            return byCalibration(sample, PoolSettings.UNKNOWN, known);
        }
        return calibration.finding(pool, given, refuted ? new Misfit(Misfit.Cause.OUT_OF_ORDER, 0) : null);
    }
}
