package io.burstcast.cli.analyze;

import io.burstcast.analytics.Wait;
import io.burstcast.cli.print.IncidentText;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.BacktestReport;
import io.burstcast.fitting.recording.forecast.ForecastBacktest;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The report of {@code backtest}: each window's waits, then how far off each predictor was. */
final class BacktestText {
    private final PrintWriter out;
    private final String textbook;

    private final ZoneId zone;

    BacktestText(PrintWriter out, int servers, ZoneId zone) {
        this.zone = zone;
        this.out = out;
        this.textbook = "M/M/" + servers;
    }

    void print(
            String stream,
            BacktestReport report,
            List<Assessment.Incident> incidents,
            List<ForecastBacktest> forecasts) {
        out.println(stream + ": " + Numbers.count(report.windows().size(), "window")
                + (report.leftOver() == 0
                        ? ""
                        : ", and " + Numbers.count(report.leftOver(), "arrival") + " left over"));
        IncidentText.print(out, incidents, zone);
        printObserved(report.windows());
        out.println();
        TextTable table = new TextTable()
                .row("Window from", "load", "mean", "replayed", "next", textbook, "Kingman", "p99", "replayed", "next");
        for (BacktestReport.Window window : report.windows()) {
            String start = TextFormat.moment(window.start());
            for (BacktestReport.Load load : window.loads()) {
                table.row(
                        start,
                        Numbers.percent(load.utilization()),
                        AnalysisText.cell(load.predicted(), Wait::mean),
                        AnalysisText.cell(load.replayed(), Wait::mean),
                        AnalysisText.cell(load.next(), Wait::mean),
                        AnalysisText.cell(load.mm1(), Wait::mean),
                        AnalysisText.cell(load.kingman(), Wait::mean),
                        AnalysisText.cell(load.predicted(), Wait::p99),
                        AnalysisText.cell(load.replayed(), Wait::p99),
                        AnalysisText.cell(load.next(), Wait::p99));
                start = "";
            }
        }
        table.print(out);
        var problems = report.windows().stream()
                .map(BacktestReport.Window::problem)
                .filter(Objects::nonNull)
                .toList();
        if (!problems.isEmpty()) {
            TextFormat.paragraph(
                    out,
                    "Without a prediction: " + Numbers.count(problems.size(), "window") + ". The first says: "
                            + problems.get(0));
        }
        TextFormat.paragraph(
                out,
                "The factor by which each predictor missed the replayed wait, as median / 90th percentile (cases)."
                        + " 1 is perfect. The miss on the next window is mostly the traffic changing.");
        out.println();
        TextTable scores = new TextTable().row("Predictor", "mean", "p99", "next mean", "next p99");
        for (BacktestReport.Score score : report.scores()) {
            scores.row(
                    name(score.predictor()),
                    cell(score.mean()),
                    cell(score.p99()),
                    cell(score.nextMean()),
                    cell(score.nextP99()));
        }
        scores.print(out);
        if (!forecasts.isEmpty()) {
            printForecasts(forecasts);
        }
        out.println();
    }

    /** A replay knows only the usual pool, so it shows a window with an incident as calm. */
    private void printObserved(List<BacktestReport.Window> windows) {
        if (windows.stream().allMatch(window -> window.observed() == null)) {
            return;
        }
        TextFormat.paragraph(out, "The response times that the log shows:");
        out.println();
        TextTable table = new TextTable().row("Window from", "mean", "p99", "failed");
        for (BacktestReport.Window window : windows) {
            BacktestReport.Observed observed = window.observed();
            if (observed != null) {
                table.row(
                        TextFormat.moment(window.start()),
                        AnalysisText.cell(observed.response(), Wait::mean),
                        AnalysisText.cell(observed.response(), Wait::p99),
                        Numbers.percent(observed.failed()));
            }
        }
        table.print(out);
        TextFormat.paragraph(out, "The waits of the same arrivals on the pool as it usually works:");
    }

    private void printForecasts(List<ForecastBacktest> forecasts) {
        ForecastBacktest first = forecasts.get(0);
        TextFormat.paragraph(
                out,
                "The factor by which a guess at the mean wait of the next " + Durations.format(first.ahead())
                        + " missed the " + (first.observed() ? "logged" : "replayed")
                        + " one, as a geometric mean, and the forecast's on the same stretches.");
        out.println();
        TextTable table = new TextTable()
                .row("Guess", "mean load", "stretches", "its factor", "the forecast's", "in its 90% range");
        for (ForecastBacktest forecast : forecasts) {
            for (ForecastBacktest.Score score : forecast.scores()) {
                boolean last = score.guess().equals("last-stretch");
                table.row(
                        last ? "The last stretch" : "The same time yesterday",
                        forecast.utilization() == null ? "as it is" : Numbers.percent(forecast.utilization()),
                        Integer.toString(score.stretches()),
                        String.format(Locale.ROOT, "%.2f", score.error()),
                        String.format(Locale.ROOT, "%.2f", score.forecastError()),
                        last ? Numbers.percent(forecast.coverage()) : "");
            }
        }
        table.print(out);
    }

    private String name(String predictor) {
        return switch (predictor) {
            case "burstcast" -> "Burstcast";
            case "mm1" -> textbook;
            case "kingman" -> "Kingman's formula";
            default -> "Previous window's replay";
        };
    }

    private static String cell(BacktestReport.@Nullable Factor factor) {
        return factor == null
                ? "-"
                : String.format(Locale.ROOT, "%.2f / %.2f (%d)", factor.median(), factor.p90(), factor.cases());
    }
}
