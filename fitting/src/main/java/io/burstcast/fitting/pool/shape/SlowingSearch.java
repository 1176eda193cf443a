package io.burstcast.fitting.pool.shape;

import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.responses.Finding;
import io.burstcast.fitting.pool.responses.PoolLikelihood;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.responses.RequestSample;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.fitting.pool.responses.ServerSearch;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides whether the requests of one host slow each other down, by holding the best {@link SlowingFit} against independent workers. */
final class SlowingSearch {
    /** On the same slots a curve only adds freedom, and real workers are never quite independent. So it must lead by this much for each request. */
    private static final double LEAD = 0.02;

    /** Other slots make it a rival with no more freedom than the workers have. */
    private static final double LEAD_ON_OTHER_SLOTS = 0.002;

    /** Workers that outnumber the requests that advance by this factor are not a slip in counting them. */
    private static final double OUTNUMBERING = 1.5;

    /** Real workers slow down by some percent when their machine is busy, which a prediction can bear. */
    private static final double NOTICEABLE = 1.25;

    /** A resize or a slow spell also ties the speed to the number present, but only once. So the curve must lead in two of these parts. */
    private static final int PARTS = 4;

    private final RequestSample sample;
    private final PoolLikelihood likelihood;
    private final double ofWorkers;
    private final Finding workers;

    /** {@code workers} is the best pool of independent ones. */
    SlowingSearch(RequestSample sample, Finding workers) {
        this.sample = sample;
        this.workers = workers;
        likelihood = sample.likelihood();
        ofWorkers = likelihood.score(workers.pool());
    }

    /**
     * The fit, or null if independent workers explain the log as well.
     *
     * @param given the slots, if the user has said. One server may also be one process that takes any number
     */
    @Nullable
    SlowingFit find(@Nullable Integer given) {
        SlowingFit best = fit(given != null ? given : workers.pool().servers());
        if (given != null && isLimitedBehind(given)) {
            return best;
        }
        if (best.occupancy.slots != Host.ANY && (given == null || given == 1)) {
            best = limitedIfClearly(best, fit(Host.ANY));
        }
        if (given == null && (workers.misfit() != null || leads(best))) {
            int slots = ServerSearch.peak(
                    each -> fit(each).score(likelihood), Math.min(ServerLimit.MOST, sample.mostFound() + 1));
            best = limitedIfClearly(fit(slots), fit(Host.ANY));
        }
        return leads(best) && leadsThroughout(best) ? best : null;
    }

    /**
     * A narrow pool behind many workers leaves nearly the log that a few workers would, so no likelihood can refute the number that the user
     * gives. Only a line in which nobody is ever overtaken is taken for proof that the workers themselves are few.
     */
    private boolean isLimitedBehind(int given) {
        ServerPool line = workers.pool();
        if (line.routing() != Routing.SHARED || given < OUTNUMBERING * line.servers() || workers.misfit() != null) {
            return false;
        }
        Occupancy few = new Occupancy(sample, line.servers());
        return IntStream.range(0, sample.size())
                        .filter(i -> few.stay(i) < -sample.tick())
                        .count()
                > 2;
    }

    /** Whether a curve that earlier requests showed still does as well as independent workers, as it does while the host is quiet. */
    boolean allows(PoolShape.Slowing known, int slots) {
        return new SlowingFit(new Occupancy(sample, slots), known).score(likelihood)
                > ofWorkers - PoolLikelihood.CONVINCING;
    }

    private SlowingFit fit(int slots) {
        return new SlowingFit(new Occupancy(sample, slots), null);
    }

    /** Past the ceiling a limit hardly shows, and a wrong one would make more workers look useful. */
    private SlowingFit limitedIfClearly(SlowingFit limited, SlowingFit open) {
        return limited.score(likelihood) > open.score(likelihood) + PoolLikelihood.CONVINCING + LEAD * sample.size()
                ? limited
                : open;
    }

    private boolean leads(SlowingFit fit) {
        double lead = fit.occupancy.slots > OUTNUMBERING * workers.pool().servers() ? LEAD_ON_OTHER_SLOTS : LEAD;
        return fit.slowdown() > NOTICEABLE
                && fit.score(likelihood) > ofWorkers + PoolLikelihood.CONVINCING + lead * sample.size();
    }

    private boolean leadsThroughout(SlowingFit fit) {
        if (sample.size() < PARTS * QueueInference.FEWEST_REQUESTS) {
            return true;
        }
        int leading = 0;
        double total = 0;
        for (int part = 0; part < PARTS; part++) {
            int from = part * sample.size() / PARTS;
            int to = (part + 1) * sample.size() / PARTS;
            PoolLikelihood own = sample.slice(from, to).likelihood();
            double lead = fit.score(own, from, to) - own.score(own.bestInOrder(PoolSettings.UNKNOWN));
            leading += lead > PoolLikelihood.CLOSE ? 1 : 0;
            total += lead;
        }
        return leading >= 2 && total > 0;
    }
}
