package io.burstcast.fitting;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.Target;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.model.ServiceTime;
import org.jspecify.annotations.Nullable;

/** Fits a model to a window and predicts its queue. The same input gives the same prediction. Thread-safe. */
public final class Predictor {
    private static final double MOST_GROWTH = 1000;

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
        if (!(growth >= 1 / MOST_GROWTH && growth <= MOST_GROWTH)) {
            throw new IllegalArgumentException("growth must be a factor from 0.001 to 1000, not " + growth);
        }
        ChosenQueue queue = ChosenQueue.of(prediction);
        ServiceTime service = queue.service() == null
                ? ServiceTime.exponential(serviceMean)
                : queue.service().withMean(serviceMean);
        if (prediction.model() == null) {
            return prediction;
        }
        Target target = prediction.capacity() == null
                ? null
                : Target.parse(prediction.capacity().target());
        return new QueuePredictor(prediction).whatIf(queue.withService(service).withPool(pool), growth, target, null);
    }

    /**
     * A planner for a prediction's queue whose answers agree with the prediction.
     *
     * @throws IllegalArgumentException with the verdict, if there is no predicted wait
     */
    public static Planner planner(Prediction prediction, Target target) {
        Prediction.Queue queue = prediction.queue();
        if (queue == null || prediction.predicted() == null) {
            throw new IllegalArgumentException(prediction.verdict());
        }
        return new QueuePredictor(prediction).planner(ChosenQueue.of(prediction), target);
    }
}
