package io.burstcast.cli.analyze;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.burstcast.cli.forecast.ForecastCommand;
import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.cli.print.ProgressBar;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Backtest;
import io.burstcast.fitting.BacktestReport;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.answer.conclusion.Incidents;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.recording.ObservedWindows;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.Survey;
import io.burstcast.fitting.recording.forecast.ForecastBacktest;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.Durations;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "backtest",
        description = "Check the predictions on a file, window by window, against a replay, and score the forecast.")
public final class BacktestCommand implements Callable<Integer> {
    private static final long USUAL_WINDOW = 20_000;
    private static final long SMALLEST_WINDOW = 100;
    private static final int ROWS_PER_UPDATE = 1024;

    @Spec
    private CommandSpec spec;

    @Parameters(arity = "0..*", paramLabel = "FILE", description = "Arrivals; - reads standard input.")
    private List<String> files = new ArrayList<>();

    @Mixin
    private TopicOptions topics;

    @Option(names = "--window", paramLabel = "W", description = "The length of a window, such as 15m.")
    private @Nullable String window;

    @Option(
            names = "--window-arrivals",
            paramLabel = "N",
            description = "The arrivals in a window (default: 20000, or a third of a shorter input).")
    private @Nullable Long windowArrivals;

    @Option(
            names = "--ahead",
            paramLabel = "H",
            description = "The stretch that forecasts are scored on (default: a third of the window, or less).")
    private @Nullable String ahead;

    @Mixin
    private ForecastOptions forecast;

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Mixin
    private InputOptions input;

    private long rows;
    private long done;

    @Override
    public Integer call() throws IOException {
        if (window != null && windowArrivals != null) {
            throw new IllegalArgumentException("give --window or --window-arrivals, not both");
        }
        ForecastSettings settings = forecast.settings(null);
        Long aheadNanos = ahead == null ? null : ForecastCommand.length("--ahead", ahead);
        PrintWriter err = spec.commandLine().getErr();
        List<Stream> streams = new ArrayList<>();
        List<Integer> servers = new ArrayList<>();
        long skipped;
        try (TopicOptions.Inputs inputs = topics.with(files, input.zone(), err);
                SortedArrivals sorted = input.sorted(inputs, err);
                ProgressBar progress = new ProgressBar(err, "Backtesting")) {
            forecast.checkSavable(sorted.streams());
            skipped = sorted.report().skipped();
            long total = sorted.report().arrivals();
            for (StreamArrivals stream : sorted.streams()) {
                Survey survey = RecordedStream.of(stream).survey(settings.pool());
                Observation observation = survey.observation();
                ChosenQueue queue = ChosenQueue.of(settings, null, observation);
                queue.findings().forEach(finding -> progress.println(stream.name() + ": " + finding.text()));
                servers.add(queue.servers());
                List<Double> loads = forecast.utilizations(stream, observation);
                ForecastSettings chosen =
                        new ForecastSettings(settings.model(), queue.service(), queue.settings(), null);
                Backtest backtest = start(stream, loads, chosen);
                stream.replay((time, service, count) -> {
                    backtest.accept(time, service, count);
                    done += count;
                    if (++rows % ROWS_PER_UPDATE == 0) {
                        progress.update(done, total);
                    }
                });
                streams.add(new Stream(
                        stream.name(),
                        ObservedWindows.addTo(backtest.finish(), RecordedStream.of(stream)),
                        Incidents.of(survey.gaps(), observation),
                        new BacktestForecasts(stream, windowNanos(stream), aheadNanos, input.zone())
                                .score(loads.isEmpty() ? settings : chosen, loads)));
                forecast.save(backtest.lastModel(), "No window has enough arrivals.");
            }
        }
        requireResults(streams);
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            JsonOutput.print(out, new Document(skipped, streams));
        } else {
            for (int i = 0; i < streams.size(); i++) {
                new BacktestText(out, servers.get(i), input.zone())
                        .print(
                                streams.get(i).stream(),
                                streams.get(i).report(),
                                streams.get(i).incidents(),
                                streams.get(i).forecasts());
            }
        }
        return 0;
    }

    private Backtest start(StreamArrivals stream, List<Double> loads, ForecastSettings settings) {
        if (window != null) {
            return Backtest.byTime(settings, loads, Durations.parseNanos(window));
        }
        return Backtest.byCount(settings, loads, windowArrivals(stream));
    }

    private long windowArrivals(StreamArrivals stream) {
        return windowArrivals == null
                ? Math.max(SMALLEST_WINDOW, Math.min(USUAL_WINDOW, stream.arrivals() / 3))
                : windowArrivals;
    }

    /** A forecast's window is a time, which holds the arrivals of a backtest's window on average. */
    private long windowNanos(StreamArrivals stream) {
        return window == null
                ? (long) (((double) stream.last() - (double) stream.first())
                        * (double) windowArrivals(stream)
                        / (double) stream.arrivals())
                : Durations.parseNanos(window);
    }

    private static void requireResults(List<Stream> streams) {
        List<BacktestReport.Window> windows = streams.stream()
                .flatMap(each -> each.report().windows().stream())
                .toList();
        if (windows.isEmpty()) {
            throw new IllegalArgumentException("the input is shorter than one window");
        } else if (windows.stream().allMatch(each -> each.loads().isEmpty())) {
            throw new IllegalArgumentException(
                    "no window can be predicted. " + windows.get(0).problem());
        }
    }

    record Stream(
            String stream,
            @JsonUnwrapped BacktestReport report,
            List<Assessment.Incident> incidents,
            List<ForecastBacktest> forecasts) {}

    record Document(long skipped, List<Stream> streams) {}
}
