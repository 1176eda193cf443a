package io.burstcast.fitting.pool.review;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.responses.Misfit;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the requests of one window really met, and the pool that they show. Immutable. */
public final class Observation {
    /** A mean wait below this share of the service time is lost in the error of the latter. */
    private static final double NOTICEABLE = 0.1;

    /** From every request, as the log states it. */
    private final DurationSums stated;

    /** From the requests that a review has split into a wait and a service time. */
    private final DurationSums inferred;

    private final @Nullable PoolReview review;

    Observation(DurationSums stated, DurationSums inferred, @Nullable PoolReview review) {
        this.stated = stated;
        this.inferred = inferred;
        this.review = review;
    }

    /** Null until there have been enough requests. */
    public @Nullable PoolReview review() {
        return review;
    }

    /** The arrival from which the pool has had its size, or {@link PoolReview#ALWAYS}. */
    public long since() {
        return review == null ? PoolReview.ALWAYS : review.since();
    }

    /** The fewest servers that any stretch of the window without waits needed. */
    public int provenServers() {
        return inferred.provenServers;
    }

    /** The inferred service time, or null if the log states it or shows none above zero. */
    public @Nullable ServiceTime service() {
        Histogram services = inferred.services;
        return review == null || review.statesServices() || !(services.mean() > 0x1p-31)
                ? null
                : ServiceTime.measured(services.values(), services.weights());
    }

    /** How many service times that rests on. */
    public long services() {
        return inferred.services.count();
    }

    /** The published figures, or null if the log states neither response times nor waits. */
    public Prediction.@Nullable Observed figures() {
        Histogram responses = stated.responses;
        long requests = Math.max(responses.count(), stated.waits.count());
        boolean statesWaits = 2 * stated.waits.count() > requests;
        Wait wait = statesWaits ? WaitStatistics.of(stated.waits) : inferredWait();
        return requests == 0
                ? null
                : new Prediction.Observed(
                        requests,
                        responses.count() == 0 ? null : WaitStatistics.of(responses),
                        wait,
                        wait != null && !statesWaits,
                        stated.displaced);
    }

    /**
     * The newest requests have not been split yet, and at high rates only some ever are. The split ones give the shape of the
     * wait, and its mean is that of all responses less that of the service. A wait that none of them shows has no shape yet.
     */
    private @Nullable Wait inferredWait() {
        if (review == null
                || inferred.waits.count() == 0
                || hidesWaits(review.finding().misfit())) {
            return null;
        }
        Wait sampled = WaitStatistics.of(inferred.waits);
        double unseen = stated.responses.mean() - inferred.responses.mean();
        double noticeable = NOTICEABLE * inferred.services.mean();
        if (sampled.mean() < noticeable) {
            return unseen < 3 * noticeable ? sampled : null;
        }
        return WaitStatistics.scaled(sampled, Math.max(0, 1 + unseen / sampled.mean()));
    }

    /** In a queue that is not served in order, a response time says nothing of when its service began. */
    private static boolean hidesWaits(@Nullable Misfit misfit) {
        return misfit != null
                && Set.of(Misfit.Cause.PROCESSOR_SHARING, Misfit.Cause.NEWEST_FIRST, Misfit.Cause.OUT_OF_ORDER)
                        .contains(misfit.cause());
    }

    public void write(Packer out) {
        stated.write(out);
        inferred.write(out);
        out.flag(review != null);
        if (review != null) {
            review.write(out);
        }
    }

    public static Observation read(Unpacker in) {
        return new Observation(
                new DurationSums().addFrom(in), new DurationSums().addFrom(in), in.flag() ? PoolReview.read(in) : null);
    }
}
