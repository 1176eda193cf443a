package io.burstcast.pipeline.metrics;

import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastReport;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The metrics of a stream's forecasts and of their scores. The label {@code ahead} is a stretch's length, as PromQL writes one. */
final class ForecastGauges {
    private static final String AHEAD = "ahead";

    static final List<StreamGauges.Metric> ALL = List.of(
            stretches(
                    "forecast_wait_seconds",
                    "Forecast wait of the arrivals in the coming stretch",
                    (forecast, ahead, series) -> {
                        series.add(forecast.mean(), AHEAD, ahead, "stat", "mean");
                        series.add(forecast.p99(), AHEAD, ahead, "stat", "p99");
                    }),
            stretches(
                    "forecast_wait_bound_seconds",
                    "Ends of the 90% range of the coming stretch's mean wait",
                    (forecast, ahead, series) -> {
                        series.add(forecast.low(), AHEAD, ahead, "bound", "low");
                        series.add(forecast.high(), AHEAD, ahead, "bound", "high");
                    }),
            stretch(
                    "forecast_arrivals_per_second",
                    "Forecast arrival rate over the coming stretch",
                    forecast -> forecast.arrivals() / forecast.ahead()),
            stretch("forecast_loss_ratio", "Forecast share that finds no room or times out", Forecast::loss),
            stretch(
                    "forecast_breach_probability",
                    "Chance that the coming stretch misses the target",
                    Forecast::breachProbability),
            stretch(
                    "forecast_required_servers",
                    "Fewest servers with which that chance is at most 10%, or else that clear the backlog within the stretch",
                    Forecast::requiredServers),
            stretch(
                    "forecast_out_of_reach",
                    "1 while no number of servers meets the target in the coming stretch",
                    forecast -> forecast.outOfReach() ? 1 : null),
            score(
                    "forecast_outcome_wait_seconds",
                    "Mean wait of the latest stretch that was scored",
                    ForecastReport.Score::lastWait),
            score(
                    "forecasts_scored_total",
                    "Forecasts that were compared with what came",
                    ForecastReport.Score::scored),
            score(
                    "forecast_error_ratio",
                    "Typical factor by which recent forecasts of the mean wait were off",
                    ForecastReport.Score::error),
            score(
                    "forecast_naive_error_ratio",
                    "The same for the guess that each stretch repeats the last",
                    ForecastReport.Score::lastStretchError),
            score(
                    "forecast_coverage_ratio",
                    "Share of recent stretches whose mean wait came within the 90% range",
                    ForecastReport.Score::coverage),
            metric(
                    "backlog_seconds",
                    "Wait of an arrival now, as observed or else in the shadow queue",
                    (report, series) -> series.add(report.backlog())),
            metric(
                    "cycle_ratio",
                    "Usual rate at this time over the mean rate, where a cycle has proved itself",
                    (report, series) -> series.add(report.cycleRatio(), "period", report.cycle())));

    @FunctionalInterface
    private interface StretchSource {
        void read(Forecast forecast, String ahead, StreamGauges.Series series);
    }

    private ForecastGauges() {}

    private static StreamGauges.Metric metric(String name, String help, StreamGauges.Source<ForecastReport> source) {
        return new StreamGauges.Metric(name, help, (report, series) -> {
            if (report.forecast() != null) {
                source.read(report.forecast(), series);
            }
        });
    }

    private static StreamGauges.Metric stretches(String name, String help, StretchSource source) {
        return metric(
                name,
                help,
                (report, series) -> report.stretches().forEach(each -> source.read(each, label(each.ahead()), series)));
    }

    private static StreamGauges.Metric stretch(String name, String help, Function<Forecast, @Nullable Number> value) {
        return stretches(name, help, (forecast, ahead, series) -> series.add(value.apply(forecast), AHEAD, ahead));
    }

    private static StreamGauges.Metric score(String name, String help, Function<ForecastReport.Score, Number> value) {
        return metric(
                name,
                help,
                (report, series) ->
                        report.scores().forEach(each -> series.add(value.apply(each), AHEAD, label(each.ahead()))));
    }

    private static String label(double seconds) {
        long millis = Math.round(1000 * seconds);
        if (millis % 60_000 == 0) {
            return millis % 3_600_000 == 0 ? millis / 3_600_000 + "h" : millis / 60_000 + "m";
        }
        return millis % 1000 == 0 ? millis / 1000 + "s" : millis + "ms";
    }
}
