package io.burstcast.fitting;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.model.internal.Require;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Fits a model to a window and predicts its queue. The same input gives the same prediction. Thread-safe. */
public final class Predictor {

    private Predictor() {}

    /**
     * Predicts the wait. It does not throw: the status and the verdict say why a value is missing. An interrupt ends a
     * fit with the status {@code FAILED} and leaves the thread's flag set.
     *
     * @param previous the stream's last prediction, if any. Its model is kept while it still explains the window, and
     *     is otherwise where the fit starts, so that predictions do not jump between local optima
     */
    public static Prediction predict(Snapshot snapshot, ForecastSettings settings, @Nullable Prediction previous) {
        return WindowPredictor.predict(snapshot.window, settings, previous);
    }

    /**
     * The same model in another queue. The routing, the timeout and the room to wait stay, and the service time keeps its shape,
     * or is exponential if none is known. There is no replayed or observed wait. A prediction without a model is returned as it is.
     *
     * @param growth the factor by which the same sources get busier, from 0.001 to 1,000
     * @throws IllegalArgumentException if an argument is out of range
     */
    public static Prediction whatIf(Prediction prediction, int servers, double serviceMean, double growth) {
        return whatIf(prediction, ChosenQueue.of(prediction).settings().resized(servers), serviceMean, growth);
    }

    /** The same for another pool, with its own routing and limits. Servers or a routing that it leaves open stay. */
    public static Prediction whatIf(Prediction prediction, PoolSettings pool, double serviceMean, double growth) {
        WhatIfAnswer.checkGrowth(growth);
        ChosenQueue queue = ChosenQueue.of(prediction).withServiceMean(serviceMean);
        if (prediction.model() == null) {
            return prediction;
        }
        Target target = prediction.capacity() == null
                ? null
                : Target.parse(prediction.capacity().target());
        return new QueuePredictor(prediction).whatIf(queue.withPool(pool), growth, target, null);
    }

    /**
     * A planner for a prediction's queue whose answers agree with the prediction.
     *
     * @throws IllegalArgumentException with the verdict, if there is no predicted wait
     */
    public static Planner planner(Prediction prediction, Target target) {
        ChosenQueue queue = ChosenQueue.of(prediction);
        if (queue.service() == null || prediction.predicted() == null) {
            throw new IllegalArgumentException(prediction.verdict());
        }
        QueuePredictor predictor = new QueuePredictor(prediction);
        ModelledTraffic traffic = predictor.traffic(queue.service());
        Require.that(
                queue.shape() == null,
                "a planner takes only equal, independent workers: the prediction's capacity has the answers for this pool");
        Solution present =
                queue.pool().asQueue(traffic.work(), traffic.horizon()).solve(traffic.arrivals());
        Function<Solution, Outcome> blended = tried -> Engine.run(
                predictor
                        .traffic(tried.queue().service())
                        .busier(tried.arrivals().rate() / traffic.arrivals().rate()),
                Pool.of(tried.queue()),
                Effort.LIVE);
        return traffic.window() == null
                ? Planner.of(present, target)
                : Planner.of(
                        present,
                        target,
                        tried -> new Goal(target).statisticIn(blended.apply(tried)),
                        tried -> blended.apply(tried).loss());
    }
}
