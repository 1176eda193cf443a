package io.burstcast.fitting.recording.compare;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.timeline.Cause;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells a target that is clearly missed from one that another run of the same system might have met. */
public final class ClearMiss {
    /** Without single requests to show the noise, a figure must be this far over its limit: a prediction's typical error. */
    private static final double FAR = 1.5;

    private ClearMiss() {}

    public static boolean of(
            Assessment.Conclusion conclusion, Prediction prediction, @Nullable SplitRequests requests) {
        if (conclusion.state() != Assessment.State.MISSED) {
            return false;
        }
        boolean measured = false;
        for (Assessment.Limit limit : conclusion.limits()) {
            Double observed = limit.observed();
            Estimate own = requests == null || observed == null || observed <= limit.seconds()
                    ? null
                    : Period.estimate(
                            requests,
                            Target.Time.valueOf(limit.time().toUpperCase(Locale.ROOT)),
                            new Target(limit.stat(), 1).allowedShare());
            if (own != null && !Double.isNaN(own.log())) {
                measured = true;
                if (own.isClearlyAbove(limit.seconds())) {
                    return true;
                }
            }
        }
        return (!measured || Cause.ERRORS.label().equals(conclusion.cause()))
                && (prediction.status() == Prediction.Status.OVERLOADED
                        || Objects.requireNonNullElse(conclusion.ratio(), 0.0) > FAR);
    }
}
