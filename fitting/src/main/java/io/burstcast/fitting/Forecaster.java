package io.burstcast.fitting;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.Target;
import org.jspecify.annotations.Nullable;

/**
 * The first name of {@link Predictor}. It predicts a window, and forecasts nothing: {@link Lookahead} does that.
 *
 * @deprecated use {@link Predictor}, which has the same methods
 */
@Deprecated
@SuppressWarnings("InlineMeSuggester") // Its annotation would be a new dependency of the library.
public final class Forecaster {
    private Forecaster() {}

    /** See {@link Predictor#predict}. */
    public static Prediction predict(Snapshot snapshot, ForecastSettings settings, @Nullable Prediction previous) {
        return Predictor.predict(snapshot, settings, previous);
    }

    /** See {@link Predictor#whatIf(Prediction, int, double, double)}. */
    public static Prediction whatIf(Prediction prediction, int servers, double serviceMean, double growth) {
        return Predictor.whatIf(prediction, servers, serviceMean, growth);
    }

    /** See {@link Predictor#whatIf(Prediction, PoolSettings, double, double)}. */
    public static Prediction whatIf(Prediction prediction, PoolSettings pool, double serviceMean, double growth) {
        return Predictor.whatIf(prediction, pool, serviceMean, growth);
    }

    /** See {@link Predictor#planner}. */
    public static Planner planner(Prediction prediction, Target target) {
        return Predictor.planner(prediction, target);
    }
}
