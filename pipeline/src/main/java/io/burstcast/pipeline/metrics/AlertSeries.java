package io.burstcast.pipeline.metrics;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.pipeline.predict.Report;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/**
 * The few series of a stream that {@code metrics: alerts} leaves. Those that decide whether an alert fires are always there. Those
 * that only add to an alert's message, or to a dashboard, take the room that is left, in order.
 */
final class AlertSeries {
    static final int MOST = 15;

    /** Whether one series of a metric is kept. The labels are names and values in turn. */
    interface Filter {
        boolean keeps(Report report, List<String> labels);
    }

    /** The kept series of one metric. */
    record Choice(String metric, Filter filter) {}

    /** A stream has at most 11 of these, since a group has no replay, and a chance of a breach for each stretch that is forecast. */
    static final List<Choice> CONDITIONS = List.of(
            all("stream_status"),
            all("prediction_age_seconds"),
            all("utilization_ratio"),
            all("target_wait_seconds"),
            all("target_response_seconds"),
            new Choice("observed_wait_seconds", (report, labels) -> isLimited(report, labels, false)),
            new Choice("observed_response_seconds", (report, labels) -> isLimited(report, labels, true)),
            new Choice(
                    "predicted_wait_seconds",
                    (report, labels) -> (isLimited(report, labels, false) && !isObserved(report, false))
                            || (labels.contains("mean") && isReplayed(report))),
            new Choice(
                    "predicted_response_seconds",
                    (report, labels) -> isLimited(report, labels, true) && !isObserved(report, true)),
            new Choice("replayed_wait_seconds", (report, labels) -> labels.contains("mean")),
            new Choice("service_seconds", (report, labels) -> isReplayed(report)),
            all("predicted_loss_ratio"),
            all("target_loss_ratio"),
            ofRise("timestamp_seconds"),
            all("group_state"),
            all("group_lag_seconds"),
            all("group_remedy"),
            all("forecast_breach_probability"),
            new Choice("cycle_ratio", (report, labels) -> report.status().equals(Report.IDLE)));

    /** The servers needed come first, since an autoscaler reads them. */
    static final List<Choice> DETAILS = List.of(
            all("forecast_required_servers"),
            all("required_servers"),
            all("required_hosts"),
            all("burst_source"),
            all("unexplained"),
            ofRise("p99_after_seconds"),
            ofRise("p99_before_seconds"),
            ofRise("ratio"),
            ofRise("scale_seconds"),
            new Choice("predicted_wait_seconds", (report, labels) -> labels.contains("p99")),
            all("arrivals_per_second"));

    /** These exist only while a stream is in trouble, or has been within its window, and take no room from the others. */
    static final List<Choice> TROUBLE = List.of(
            new Choice("conclusion", (report, labels) -> !labels.contains("met")),
            new Choice("target_ratio", (report, labels) -> report.conclusion().state() != Assessment.State.MET),
            new Choice(
                    "failed_ratio",
                    (report, labels) -> labels.contains("short")
                            && Objects.requireNonNullElse(report.conclusion().failed(), 0.0) > 0),
            new Choice("incident", (report, labels) -> !labels.contains(ConclusionGauges.NO_CAUSE)),
            new Choice("servers", (report, labels) -> report.conclusion().state() == Assessment.State.MISSED));

    private AlertSeries() {}

    /** Gives the report's kept series, each to the sink for its metric's name. */
    static void read(
            Report report, Map<String, StreamGauges.Metric> metrics, Function<String, StreamGauges.Series> sinks) {
        Set<Map.Entry<String, List<String>>> kept = new HashSet<>();
        read(report, CONDITIONS, Integer.MAX_VALUE, kept, metrics, sinks);
        read(report, DETAILS, MOST, kept, metrics, sinks);
        read(report, TROUBLE, Integer.MAX_VALUE, kept, metrics, sinks);
    }

    private static void read(
            Report report,
            List<Choice> choices,
            int room,
            Set<Map.Entry<String, List<String>>> kept,
            Map<String, StreamGauges.Metric> metrics,
            Function<String, StreamGauges.Series> sinks) {
        for (Choice choice : choices) {
            Objects.requireNonNull(metrics.get(choice.metric), choice.metric)
                    .source()
                    .read(report, (value, labels) -> {
                        if (StreamGauges.exists(value)
                                && kept.size() < room
                                && choice.filter.keeps(report, List.of(labels))
                                && kept.add(Map.entry(choice.metric, List.of(labels)))) {
                            sinks.apply(choice.metric).add(value, labels);
                        }
                    });
        }
    }

    private static Choice all(String metric) {
        return new Choice(metric, (report, labels) -> true);
    }

    private static Choice ofRise(String metric) {
        return new Choice("burstiness_change_" + metric, (report, labels) -> labels.contains("up"));
    }

    /** Whether the labels name the statistic that the stream's target limits. */
    private static boolean isLimited(Report report, List<String> labels, boolean response) {
        Prediction prediction = report.current();
        if (prediction == null || prediction.capacity() == null) {
            return false;
        }
        Target target = Target.parse(prediction.capacity().target());
        return target.limitsTime() && target.response() == response && labels.contains(target.stat());
    }

    /** The rules judge a stream by its prediction only where nothing was observed. */
    private static boolean isObserved(Report report, boolean response) {
        Prediction prediction = report.current();
        Prediction.Observed observed = prediction == null ? null : prediction.observed();
        return observed != null && (response ? observed.response() : observed.waited()) != null;
    }

    private static boolean isReplayed(Report report) {
        Prediction prediction = report.current();
        return prediction != null && prediction.replayed() != null;
    }
}
