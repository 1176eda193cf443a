package io.burstcast.pipeline.metrics;

import io.burstcast.fitting.Assessment;
import java.util.List;
import java.util.Objects;

/** The metrics of a stream's conclusion, of its incidents and of the short window. */
final class ConclusionGauges {
    static final String NO_CAUSE = "none";
    private static final String WINDOW = "window";

    static final List<StreamGauges.Metric> ALL = List.of(
            metric(
                    "conclusion",
                    "1 for how the stream stands against its target, and why it misses or missed it",
                    (conclusion, series) -> series.add(
                            conclusion.state() == Assessment.State.UNKNOWN ? null : 1,
                            "cause",
                            Objects.requireNonNullElse(conclusion.cause(), NO_CAUSE),
                            "state",
                            conclusion.state().label())),
            metric(
                    "target_ratio",
                    "The worst of the target's limits over what it allows, with failures counted as misses",
                    (conclusion, series) -> {
                        series.add(conclusion.ratio(), WINDOW, "long");
                        series.add(conclusion.recentRatio(), WINDOW, "short");
                    }),
            metric("failed_ratio", "Share of requests that failed", (conclusion, series) -> {
                series.add(conclusion.failed(), WINDOW, "long");
                series.add(
                        conclusion.recent() == null ? null : conclusion.recent().failed(), WINDOW, "short");
            }),
            metric(
                    "required_servers",
                    "Fewest servers that meet the target",
                    (conclusion, series) -> series.add(conclusion.servers())),
            metric(
                    "headroom_ratio",
                    "Factor by which traffic can grow within the target: below 1 when it is missed",
                    (conclusion, series) -> series.add(conclusion.headroom())),
            new StreamGauges.Metric(
                    "incident",
                    "1 for the cause of an incident that lasts at this moment, or else 0",
                    (report, series) -> {
                        List<Assessment.Incident> lasting = report.incidents().stream()
                                .filter(incident -> incident.ongoing()
                                        && (report.current() != null
                                                || report.conclusion().held()))
                                .toList();
                        lasting.forEach(incident -> series.add(1, "cause", incident.cause()));
                        series.add(lasting.isEmpty() ? 0 : null, "cause", NO_CAUSE);
                    }),
            recent(
                    "recent_arrivals_per_second",
                    "Arrival rate in the short window",
                    (point, series) -> series.add(point.rate())),
            recent(
                    "recent_seconds",
                    "Mean response time, wait and service time in the short window",
                    (point, series) -> {
                        series.add(point.response(), "part", "response");
                        series.add(point.service(), "part", "service");
                        series.add(point.waited(), "part", "wait");
                    }));

    private ConclusionGauges() {}

    private static StreamGauges.Metric metric(
            String name, String help, StreamGauges.Source<Assessment.Conclusion> source) {
        return new StreamGauges.Metric(name, help, (report, series) -> source.read(report.conclusion(), series));
    }

    /** While the input is missing, nothing is known of the last moments. */
    private static StreamGauges.Metric recent(String name, String help, StreamGauges.Source<Assessment.Point> source) {
        return metric(name, help, (conclusion, series) -> {
            if (conclusion.recent() != null && !conclusion.held()) {
                source.read(conclusion.recent(), series);
            }
        });
    }
}
