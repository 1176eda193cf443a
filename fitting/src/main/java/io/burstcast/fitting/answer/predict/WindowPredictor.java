package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.track.PendingChange;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.fitting.traffic.fit.WindowModel;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes one window to its model and its prediction, or says what it lacks for either. */
public final class WindowPredictor {
    private static final int FEWEST_ARRIVALS = 100;
    private static final int FEWEST_INSTANTS = 20;
    private static final int FEWEST_SCALES = 3;

    private WindowPredictor() {}

    /** See {@link io.burstcast.fitting.Predictor#predict}. */
    public static Prediction predict(StreamWindow window, ForecastSettings settings, @Nullable Prediction previous) {
        return predict(window, settings, previous, Effort.LIVE);
    }

    /** The same with another effort. */
    public static Prediction predict(
            StreamWindow window, ForecastSettings settings, @Nullable Prediction previous, Effort effort) {
        ChosenQueue queue = choose(window, settings);
        // A tracker's shadow queue has the servers of the settings, whatever has been inferred since.
        return predict(
                window,
                settings,
                queue,
                ServerPool.of(queue.settings()).equals(ServerPool.of(settings.pool()))
                        ? ReplayedWait.of(window.summary().waits())
                        : null,
                previous,
                effort,
                null);
    }

    /** The prediction for a queue that is already chosen, with that queue's replayed wait, and the window's own requests if they are at hand. */
    public static Prediction predict(
            StreamWindow window,
            ForecastSettings settings,
            ChosenQueue queue,
            @Nullable ReplayedWait replayed,
            @Nullable Prediction previous,
            Effort effort,
            @Nullable LoggedRequests log) {
        Prediction traffic = describe(window, settings.model(), previous == null ? null : previous.model());
        if (traffic.model() == null || queue.service() != null) {
            return traffic.model() == null
                    ? traffic
                    : new QueuePredictor(traffic, previous, effort, log)
                            .real(
                                    queue,
                                    settings.target(),
                                    replayed,
                                    window.observation() == null
                                            ? null
                                            : window.observation().ofThePool());
        }
        List<Prediction.Reason> reasons = new ArrayList<>(traffic.reasons());
        reasons.addAll(1, queue.findings());
        return withoutQueue(window, traffic.status(), reasons, 0, traffic.traffic(), traffic.model());
    }

    /** A change of burstiness, with the p99 wait that is predicted on either side of it. */
    public static Change withWaits(PendingChange change, ForecastSettings queue) {
        return change.toChange(traffic -> {
            Wait wait = predict(traffic, queue, null).predicted();
            return wait == null ? null : wait.p99();
        });
    }

    public static ChosenQueue choose(StreamWindow window, ForecastSettings settings) {
        return ChosenQueue.of(settings, measuredService(window.summary()), window.observation())
                .around(window.gaps());
    }

    /** The traffic and its model, without a queue. */
    public static Prediction describe(StreamWindow window, ModelKind kind, Prediction.@Nullable Model previous) {
        Summary summary = window.summary();
        List<Summary.Scale> ladder = summary.ladder();
        long needed = Math.max(FEWEST_ARRIVALS - summary.arrivals(), FEWEST_INSTANTS - summary.instants());
        if (needed > 0 || ladder.size() < FEWEST_SCALES) {
            return warmingUp(window, ladder, Math.max(1, needed));
        }
        try {
            WindowModel fitted = WindowModel.fit(summary, window.tiesSpread(), ladder, kind, previous);
            Prediction.Traffic traffic = TrafficFacts.of(window, ladder, fitted.dispersion());
            List<Prediction.Reason> verdict = new ArrayList<>(Verdict.onFit(fitted.model(), traffic));
            verdict.add(
                    0,
                    ReasonCode.NO_SERVICE_TIME.because(
                            "No wait is predicted: no service time is set, and the arrivals carry none above zero, nor enough response times to infer one."));
            return withoutQueue(window, Prediction.Status.NO_SERVICE_TIME, verdict, 0, traffic, fitted.model());
        } catch (IllegalArgumentException | IllegalStateException | ArithmeticException fault) {
            List<Prediction.Reason> verdict =
                    List.of(ReasonCode.FAILED.because("No model could be fitted: " + fault.getMessage() + "."));
            Prediction.Traffic traffic = TrafficFacts.of(window, ladder, new double[0]);
            return withoutQueue(window, Prediction.Status.FAILED, verdict, 0, traffic, null);
        }
    }

    /** The service times that a window's arrivals carry, or null if none is above zero. */
    public static @Nullable ServiceTime measuredService(Summary summary) {
        Histogram service = summary.service();
        double[] values = service.values();
        if (values.length == 0 || !(values[values.length - 1] > 0 && service.mean() < Double.POSITIVE_INFINITY)) {
            return null;
        }
        return ServiceTime.measured(values, service.weights());
    }

    private static Prediction warmingUp(StreamWindow window, List<Summary.Scale> ladder, long needed) {
        Summary summary = window.summary();
        String verdict = "Too little data: the window has " + summary.arrivals()
                + (summary.arrivals() == 1 ? " arrival" : " arrivals")
                + (summary.arrivals() + needed > FEWEST_ARRIVALS
                        ? " but too few distinct times. A prediction needs at least " + needed + " more at other times."
                        : ", and a prediction needs at least " + needed + " more.");
        Prediction.Traffic traffic = summary.span() > 0 ? TrafficFacts.of(window, ladder, new double[0]) : null;
        return withoutQueue(
                window,
                Prediction.Status.WARMING_UP,
                List.of(ReasonCode.WARMING_UP.because(verdict)),
                needed,
                traffic,
                null);
    }

    private static Prediction withoutQueue(
            StreamWindow window,
            Prediction.Status status,
            List<Prediction.Reason> reasons,
            long needed,
            Prediction.@Nullable Traffic traffic,
            Prediction.@Nullable Model model) {
        Summary summary = window.summary();
        Observation observation = window.observation();
        Double rate = summary.span() > 0 ? summary.rate() : null;
        return new Prediction(
                status,
                Verdict.text(reasons),
                summary.arrivals(),
                needed,
                summary.span(),
                rate,
                traffic,
                model,
                null,
                null,
                null,
                window.replayed(),
                null,
                null,
                null,
                observation == null ? null : observation.figures(),
                List.copyOf(reasons),
                null,
                null);
    }
}
