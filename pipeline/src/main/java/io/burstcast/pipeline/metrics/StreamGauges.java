package io.burstcast.pipeline.metrics;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.pipeline.predict.Report;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The table of per-stream metrics: each one's name, help text and way out of a report. */
final class StreamGauges {
    /** Takes one stream's series of one metric. A null value is a series that does not exist. */
    interface Series {
        /** The labels are names and values in turn, apart from {@code stream}. */
        void add(@Nullable Number value, String... labels);
    }

    /** Adds a report's series of one metric. */
    interface Source<T> {
        void read(T from, Series series);
    }

    /** A name that ends in {@code _total} is a counter's. */
    record Metric(String name, String help, Source<Report> source) {}

    /** The label of each width. There are a few dozen, and making one is slow. */
    private static final Map<Double, String> SCALES = new ConcurrentHashMap<>();

    private static final Set<String> USUAL_STATS = Set.of("mean", "p50", "p90", "p99", "p999");

    static final List<Metric> ALL = List.of(
            scalar("arrivals_total", "Arrivals accepted, exact across restarts", Report::total),
            new Metric(
                    "stream_status",
                    "1 for the stream's status, which says why a prediction is absent or doubtful",
                    (report, series) -> series.add(1, "status", report.status())),
            scalar("arrivals_per_second", "Arrival rate over the window; it falls through a silence", Report::rate),
            scalar("silence_seconds", "Time since the last accepted arrival, not counting lag", Report::silence),
            scalar("late_ratio", "Share of recent records that were rejected as late", Report::lateShare),
            scalar(
                    "window_restarted",
                    "1 while the window is short because a change of settings restarted it",
                    report -> report.restarted() == null ? null : 1),
            predicted("window_arrivals", "Arrivals in the window", Prediction::arrivals),
            predicted("window_span_seconds", "Time that the window covers", Prediction::span),
            predicted(
                    "arrivals_needed",
                    "Further arrivals that a first prediction needs",
                    prediction -> prediction.arrivalsNeeded() > 0 ? prediction.arrivalsNeeded() : null),
            andLimits(
                    waits("predicted_wait_seconds", "Predicted wait before service", Prediction::predicted),
                    false,
                    Assessment.Limit::predicted),
            waits("replayed_wait_seconds", "Wait of the window's own arrivals in a shadow queue", Prediction::replayed),
            andLimits(
                    waits("predicted_response_seconds", "Predicted wait plus service time", Prediction::response),
                    true,
                    Assessment.Limit::predicted),
            andLimits(
                    waits(
                            "observed_wait_seconds",
                            "Wait that the real system gave, as logged or inferred from response times",
                            prediction -> prediction.observed() == null
                                    ? null
                                    : prediction.observed().waited()),
                    false,
                    Assessment.Limit::observed),
            andLimits(
                    waits(
                            "observed_response_seconds",
                            "Response time that the real system gave",
                            prediction -> prediction.observed() == null
                                    ? null
                                    : prediction.observed().response()),
                    true,
                    Assessment.Limit::observed),
            value(
                    "displaced_ratio",
                    "Share of requests logged too late to count at the time of their arrival",
                    Prediction::observed,
                    observed -> (double) observed.displaced() / observed.requests()),
            new Metric(
                    "unexplained",
                    "1 for each likely cause of the real system not behaving like its queue",
                    (report, series) -> {
                        Prediction prediction = report.current();
                        for (Prediction.Reason reason :
                                prediction == null ? List.<Prediction.Reason>of() : prediction.reasons()) {
                            series.add(ReasonCode.refutes(reason) ? 1 : null, "cause", reason.code());
                        }
                    }),
            waits("mm1_wait_seconds", "Wait by M/M/1 (M/M/c for several servers), blind to bursts", Prediction::mm1),
            part(
                    "predicted_wait_bound_seconds",
                    "Ends of the 90% interval around the predicted wait",
                    Prediction::interval,
                    (interval, series) -> {
                        series.add(interval.low().mean(), "bound", "low", "stat", "mean");
                        series.add(interval.high().mean(), "bound", "high", "stat", "mean");
                        series.add(interval.low().p99(), "bound", "low", "stat", "p99");
                        series.add(interval.high().p99(), "bound", "high", "stat", "p99");
                    }),
            value("predicted_wait_probability", "Predicted share that waits", Prediction::predicted, Wait::probability),
            value("replayed_wait_probability", "Replayed share that waits", Prediction::replayed, Wait::probability),
            value("mm1_wait_probability", "Share that waits by M/M/1 or M/M/c", Prediction::mm1, Wait::probability),
            predicted("predicted_loss_ratio", "Predicted share that finds no room or times out", Prediction::loss),
            predicted(
                    "replayed_loss_ratio", "Replayed share that finds no room or times out", Prediction::replayedLoss),
            value(
                    "queue_capacity",
                    "Room in the queue, counting those in service",
                    Prediction::queue,
                    Prediction.Queue::capacity),
            value(
                    "queue_timeout_seconds",
                    "Longest wait before an arrival leaves",
                    Prediction::queue,
                    Prediction.Queue::timeout),
            value("utilization_ratio", "Work over capacity", Prediction::queue, Prediction.Queue::utilization),
            value("service_seconds", "Mean service time", Prediction::queue, Prediction.Queue::serviceMean),
            value(
                    "servers",
                    "Servers that the prediction assumes, given or inferred",
                    Prediction::queue,
                    Prediction.Queue::servers),
            part(
                    "routing",
                    "1 for how requests reach the servers",
                    Prediction::queue,
                    (queue, series) -> series.add(queue.servers() > 1 ? 1 : null, "routing", queue.routing())),
            inferred("inferred", "1 for each part of the queue that was inferred", (inferred, series) -> {
                series.add(inferred.service() ? 1 : null, "part", "service");
                series.add(inferred.servers() ? 1 : null, "part", "servers");
                series.add(inferred.routing() ? 1 : null, "part", "routing");
            }),
            inferred(
                    "servers_bound",
                    "Fewest and most servers that the response times allow; there is no most where nobody waited",
                    (inferred, series) -> {
                        series.add(inferred.servers() ? inferred.fewestServers() : null, "bound", "low");
                        series.add(inferred.servers() ? inferred.mostServers() : null, "bound", "high");
                    }),
            inferred(
                    "service_error_ratio",
                    "Relative error of the inferred mean service time",
                    (inferred, series) -> series.add(inferred.serviceError())),
            value(
                    "prediction_approximate",
                    "1 where the queue has no exact solution",
                    Prediction::queue,
                    queue -> queue.approximate() ? 1 : 0),
            value(
                    "gap_scv",
                    "Variance of gaps over their squared mean: 1 for Poisson traffic",
                    Prediction::traffic,
                    Prediction.Traffic::gapScv),
            value(
                    "gap_lag1_autocorrelation",
                    "Correlation of consecutive gaps",
                    Prediction::traffic,
                    Prediction.Traffic::lag1),
            dispersion(
                    "dispersion_index",
                    "Variance over mean of counts, by time scale in seconds: 1 for Poisson traffic",
                    Prediction.Dispersion::measured),
            dispersion("fitted_dispersion_index", "The model's index of dispersion", Prediction.Dispersion::fitted),
            part(
                    "model_kind",
                    "1 for the kind of model that was fitted",
                    Prediction::model,
                    (model, series) -> series.add(1, "kind", model.kind().toString())),
            value(
                    "fit_error_ratio",
                    "Typical relative gap between fitted and measured dispersion",
                    Prediction::model,
                    Prediction.Model::fitError),
            phases("phase_arrivals_per_second", "Arrival rate in each phase of the model", Prediction.Phase::rate),
            phases("phase_sojourn_seconds", "Mean stay in each phase", Prediction.Phase::sojourn),
            phases("phase_share_ratio", "Share of time in each phase", Prediction.Phase::share),
            target("target_wait_seconds", "The configured limit on the wait", false),
            target("target_response_seconds", "The configured limit on the response time", true),
            value(
                    "target_loss_ratio",
                    "The share that the target allows to be lost",
                    prediction -> prediction.loss() == null ? null : prediction.capacity(),
                    capacity -> Target.parse(capacity.target()).allowedLoss()),
            value(
                    "target_miss_probability",
                    "Share of arrivals that are lost or whose wait or response time is over the target's limit",
                    Prediction::capacity,
                    Prediction.Capacity::missProbability),
            new Metric("burstiness_changes_total", "Changes of burstiness detected", (report, series) -> {
                series.add(report.changes().falls(), "direction", "down");
                series.add(report.changes().rises(), "direction", "up");
            }),
            lastChange("timestamp_seconds", "Event time at which the last change was detected", Change::time),
            lastChange("began_timestamp_seconds", "Event time at which the last change began", Change::began),
            lastChange("ratio", "Burstiness after the last change over that before", Change::size),
            lastChange("scale_seconds", "Time scale at which the last change shows most", Change::scale),
            lastChange("p99_before_seconds", "Predicted p99 wait before the last change", Change::p99Before),
            lastChange("p99_after_seconds", "Predicted p99 wait after the last change", Change::p99After));

    private StreamGauges() {}

    /** Whether a value makes a series. */
    static boolean exists(@Nullable Number value) {
        return value != null && Double.isFinite(value.doubleValue());
    }

    private static <T> Source<T> single(Function<T, @Nullable Number> value) {
        return (from, series) -> series.add(value.apply(from));
    }

    private static Metric scalar(String name, String help, Function<Report, @Nullable Number> value) {
        return new Metric(name, help, single(value));
    }

    private static Metric predicted(String name, String help, Function<Prediction, @Nullable Number> value) {
        return value(name, help, prediction -> prediction, value);
    }

    private static <T> Metric value(
            String name, String help, Function<Prediction, @Nullable T> part, Function<T, @Nullable Number> value) {
        return part(name, help, part, single(value));
    }

    private static <T> Metric part(String name, String help, Function<Prediction, @Nullable T> part, Source<T> source) {
        return new Metric(name, help, (report, series) -> {
            Prediction prediction = report.current();
            T found = prediction == null ? null : part.apply(prediction);
            if (found != null) {
                source.read(found, series);
            }
        });
    }

    private static Metric inferred(String name, String help, Source<Prediction.Inferred> source) {
        return part(
                name,
                help,
                prediction ->
                        prediction.queue() == null ? null : prediction.queue().inferred(),
                source);
    }

    private static Metric target(String name, String help, boolean response) {
        return part(name, help, Prediction::capacity, (capacity, series) -> {
            Target target = Target.parse(capacity.target());
            target.limits()
                    .forEach(limit -> series.add(
                            limit.response() == response && !limit.time().isOfTokens() ? limit.seconds() : null,
                            "stat",
                            limit.stat()));
        });
    }

    private static Metric waits(String name, String help, Function<Prediction, @Nullable Wait> which) {
        return part(name, help, which, (wait, series) -> {
            series.add(wait.mean(), "stat", "mean");
            series.add(wait.p50(), "stat", "p50");
            series.add(wait.p90(), "stat", "p90");
            series.add(wait.p99(), "stat", "p99");
            series.add(wait.p999(), "stat", "p999");
        });
    }

    /** The same, and any other percentile that the target limits. */
    private static Metric andLimits(
            Metric usual, boolean response, Function<Assessment.Limit, @Nullable Double> value) {
        return new Metric(usual.name, usual.help, (report, series) -> {
            usual.source.read(report, series);
            if (report.current() != null) {
                report.conclusion().limits().stream()
                        .filter(limit -> limit.isOn(response ? Target.Time.RESPONSE : Target.Time.WAIT)
                                && !USUAL_STATS.contains(limit.stat()))
                        .forEach(limit -> series.add(value.apply(limit), "stat", limit.stat()));
            }
        });
    }

    /** Only the widths that are powers of four: the curve is smooth, and series are not free. */
    private static Metric dispersion(
            String name, String help, Function<Prediction.Dispersion, @Nullable Number> value) {
        return part(name, help, Prediction::traffic, (traffic, series) -> {
            for (Prediction.Dispersion point : traffic.dispersion()) {
                if (Math.getExponent(point.width()) % 2 == 0) {
                    series.add(value.apply(point), "scale", SCALES.computeIfAbsent(point.width(), StreamGauges::plain));
                }
            }
        });
    }

    private static String plain(double width) {
        return new BigDecimal(width).toPlainString();
    }

    private static Metric phases(String name, String help, Function<Prediction.Phase, @Nullable Number> value) {
        return part(name, help, Prediction::model, (model, series) -> {
            for (int phase = 0; phase < model.phases().size(); phase++) {
                series.add(value.apply(model.phases().get(phase)), "phase", Integer.toString(phase + 1));
            }
        });
    }

    private static Metric lastChange(String name, String help, Function<Change, @Nullable Number> value) {
        return new Metric("burstiness_change_" + name, help, (report, series) -> {
            List<Change> recent = report.changes().recent();
            if (!recent.isEmpty()) {
                Change last = recent.get(recent.size() - 1);
                series.add(value.apply(last), "direction", last.direction().label());
            }
        });
    }
}
