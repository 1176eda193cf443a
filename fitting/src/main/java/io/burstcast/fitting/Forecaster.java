package io.burstcast.fitting;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.Target;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.model.ServiceTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits a model to a window and predicts its queue. The same input gives the same prediction. Thread-safe. */
public final class Forecaster {
    private static final int FEWEST_ARRIVALS = 100;
    private static final int FEWEST_INSTANTS = 20;
    private static final int FEWEST_SCALES = 3;
    private static final double MOST_GROWTH = 1000;

    private Forecaster() {}

    /**
     * Predicts the wait. It does not throw: the status and the verdict say why a value is missing. An interrupt ends a
     * fit with the status {@code FAILED} and leaves the thread's flag set.
     *
     * @param previous the stream's last prediction, if any. Its model is kept while it still explains the window, and
     *     is otherwise where the fit starts, so that predictions do not jump between local optima
     */
    public static Prediction predict(Snapshot snapshot, ForecastSettings settings, @Nullable Prediction previous) {
        Prediction window = describe(snapshot, settings.model(), previous == null ? null : previous.model());
        ServiceTime service = settings.service() == null ? measuredService(snapshot.summary()) : settings.service();
        return window.model() == null || service == null
                ? window
                : new QueueForecast(window, previous)
                        .at(service, settings.servers(), 1, settings.target(), window.replayed());
    }

    /** The traffic and its model, without a queue. */
    static Prediction describe(Snapshot snapshot, ModelKind kind, Prediction.@Nullable Model previous) {
        Summary summary = snapshot.summary();
        List<Summary.Scale> ladder = summary.ladder();
        long needed = Math.max(FEWEST_ARRIVALS - summary.arrivals(), FEWEST_INSTANTS - summary.instants());
        if (needed > 0 || ladder.size() < FEWEST_SCALES) {
            return warmingUp(snapshot, ladder, Math.max(1, needed));
        }
        try {
            WindowModel fitted = WindowModel.fit(snapshot, ladder, kind, previous);
            Prediction.Traffic traffic = TrafficFacts.of(snapshot, ladder, fitted.dispersion());
            String verdict = "No wait is predicted: no service time is set, and the arrivals carry none above zero. "
                    + Verdict.onFit(fitted.model(), traffic);
            return withoutQueue(snapshot, Prediction.Status.NO_SERVICE_TIME, verdict, 0, traffic, fitted.model());
        } catch (IllegalArgumentException | IllegalStateException | ArithmeticException fault) {
            String verdict = "No model could be fitted: " + fault.getMessage() + ".";
            Prediction.Traffic traffic = TrafficFacts.of(snapshot, ladder, new double[0]);
            return withoutQueue(snapshot, Prediction.Status.FAILED, verdict, 0, traffic, null);
        }
    }

    /**
     * The same model in another queue. The service time keeps its shape, or is exponential if none is known. There is
     * no replayed wait. A prediction without a model is returned as it is.
     *
     * @param growth the factor by which the same sources get busier, from 0.001 to 1,000
     * @throws IllegalArgumentException if an argument is out of range
     */
    public static Prediction whatIf(Prediction prediction, int servers, double serviceMean, double growth) {
        ForecastSettings.checkServers(servers);
        if (!(growth >= 1 / MOST_GROWTH && growth <= MOST_GROWTH)) {
            throw new IllegalArgumentException("growth must be a factor from 0.001 to 1000, not " + growth);
        }
        Prediction.Queue queue = prediction.queue();
        ServiceTime service = queue == null
                ? ServiceTime.exponential(serviceMean)
                : queue.serviceTime().withMean(serviceMean);
        if (prediction.model() == null) {
            return prediction;
        }
        Target target = prediction.capacity() == null
                ? null
                : Target.parse(prediction.capacity().target());
        return new QueueForecast(prediction).at(service, servers, growth, target, null);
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
        return new QueueForecast(prediction).planner(queue.serviceTime(), queue.servers(), target);
    }

    /** The service times that a window's arrivals carry, or null if none is above zero. */
    static @Nullable ServiceTime measuredService(Summary summary) {
        Histogram service = summary.service();
        double[] values = service.values();
        if (values.length == 0 || !(values[values.length - 1] > 0 && service.mean() < Double.POSITIVE_INFINITY)) {
            return null;
        }
        return ServiceTime.measured(values, service.weights());
    }

    private static Prediction warmingUp(Snapshot snapshot, List<Summary.Scale> ladder, long needed) {
        Summary summary = snapshot.summary();
        String verdict = "Too little data: the window has " + summary.arrivals()
                + (summary.arrivals() == 1 ? " arrival" : " arrivals")
                + (summary.arrivals() + needed > FEWEST_ARRIVALS ? " but too few distinct times," : "")
                + " and a prediction needs at least " + needed + " more.";
        Prediction.Traffic traffic = summary.span() > 0 ? TrafficFacts.of(snapshot, ladder, new double[0]) : null;
        return withoutQueue(snapshot, Prediction.Status.WARMING_UP, verdict, needed, traffic, null);
    }

    private static Prediction withoutQueue(
            Snapshot snapshot,
            Prediction.Status status,
            String verdict,
            long needed,
            Prediction.@Nullable Traffic traffic,
            Prediction.@Nullable Model model) {
        Summary summary = snapshot.summary();
        Double rate = summary.span() > 0 ? summary.rate() : null;
        return new Prediction(
                status,
                verdict,
                summary.arrivals(),
                needed,
                summary.span(),
                rate,
                traffic,
                model,
                null,
                null,
                null,
                snapshot.replayed(),
                null,
                null);
    }
}
