package io.burstcast.cli.analyze;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.cli.input.FailIfMissed;
import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.TargetOption;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.cli.input.WhatIfOption;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.cli.print.ProgressBar;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.responses.QueueInference;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.recording.PeakHour;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecordingAnalysis;
import io.burstcast.fitting.recording.Survey;
import io.burstcast.fitting.recording.compare.ClearMiss;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.Durations;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "analyze",
        description = {
            "Predict the queue for a file of arrivals, taken as one window.",
            "",
            "Examples:",
            "  burstcast analyze access.log --target response-p99=1s",
            "  burstcast analyze access.log --what-if servers=8 --report report.html",
            "  burstcast analyze times.csv --service exp:20ms --servers 4",
            ""
        })
public final class AnalyzeCommand implements Callable<Integer> {
    /** Above this many arrivals, loads that nobody asked for are not replayed: that would take most of the time. */
    private static final long MOST_REPLAYED_UNASKED = 1_000_000;

    /** A shorter stream is surveyed again in a moment, and the surveys of thousands of those would fill the heap. */
    private static final long FEWEST_TO_KEEP_SURVEY = 5_000;

    @Spec
    private CommandSpec spec;

    @Parameters(arity = "0..*", paramLabel = "FILE", description = "Arrivals; - reads standard input.")
    private List<String> files = new ArrayList<>();

    @Mixin
    private TopicOptions topics;

    @Mixin
    private ForecastOptions forecast;

    @Option(
            names = "--try-servers",
            split = ",",
            paramLabel = "N",
            description = "Also predict for these numbers of servers, such as 6,8.")
    private List<Integer> triedServers = new ArrayList<>();

    @Mixin
    private WhatIfOption whatIfs;

    @Mixin
    private TargetOption target;

    @Option(
            names = "--step",
            paramLabel = "S",
            description = "How often to look for a change of burstiness (default: 10s).")
    private String step = "10s";

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Mixin
    private FailIfMissed gate;

    @Mixin
    private ReportOption report;

    @Mixin
    private InputOptions input;

    @Override
    public Integer call() throws IOException {
        ForecastSettings settings = forecast.settings(target.target());
        long stepNanos = Durations.parseNanos(step);
        triedServers.forEach(ServerLimit::check);
        List<WhatIf> changes = whatIfs.parse();
        report.check(files);
        gate.check(settings.target());
        PrintWriter err = spec.commandLine().getErr();
        List<StreamAnalysis> streams = new ArrayList<>();
        long skipped;
        boolean serversKnown;
        try (TopicOptions.Inputs inputs = topics.with(files, input.zone(), settings.pool(), err);
                SortedArrivals sorted = input.sorted(inputs, err);
                ProgressBar progress = new ProgressBar(err, "Analysing")) {
            forecast.checkSavable(sorted.streams());
            skipped = sorted.report().skipped();
            serversKnown = inputs.settings(settings, sorted.streams().get(0).name())
                            .pool()
                            .servers()
                    != null;
            for (StreamArrivals stream : sorted.streams()) {
                progress.update(streams.size(), sorted.streams().size());
                streams.add(analyze(stream, inputs.settings(settings, stream.name()), stepNanos, changes));
            }
            report.write(inputs.files(), sorted.streams(), streams, settings, err);
        }
        forecast.save(streams.get(0).first().model(), streams.get(0).first().verdict());
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            JsonOutput.print(
                    out,
                    new Document(
                            skipped,
                            streams.stream().map(StreamAnalysis::toJson).toList()));
        } else {
            new AnalysisText(out, serversKnown, input.zone()).print(streams, skipped);
        }
        return gate.status(
                streams.stream()
                        .anyMatch(stream ->
                                ClearMiss.of(stream.assessment().conclusion(), stream.first(), stream.requests())),
                err);
    }

    private StreamAnalysis analyze(
            StreamArrivals stream, ForecastSettings settings, long stepNanos, List<WhatIf> changes) {
        long span = stream.last() - stream.first();
        if (span < 0) {
            throw new IllegalArgumentException("stream " + stream.name() + " spans more than 292 years");
        }
        RecordedStream recorded = RecordedStream.of(stream);
        Survey survey = recorded.survey(settings.pool());
        Observation observation = survey.observation();
        boolean assumed = forecast.assumesLoads(stream, observation);
        boolean replay = !assumed || stream.arrivals() <= MOST_REPLAYED_UNASKED;
        List<Double> loads = forecast.utilizations(stream, observation);
        if (!(triedServers.isEmpty() && changes.isEmpty())
                && loads.size() > 1
                && stream.arrivals() >= QueueInference.FEWEST_REQUESTS) {
            throw new IllegalArgumentException((changes.isEmpty() ? "--try-servers" : "--what-if")
                    + " needs one service time, but stream " + stream.name()
                    + (assumed
                            ? " shows none: give one, such as --service exp:20ms"
                            : " has several loads: give one --utilization"));
        }
        RecordingAnalysis whole =
                RecordingAnalysis.of(recorded, survey, settings, stepNanos, loads, replay, Effort.COMMAND);
        Analysis analysis = whole.analysis();
        Prediction first = analysis.predictions().get(0);
        Prediction.Queue queue = first.queue();
        List<Prediction> tried = queue == null
                ? List.of()
                : triedServers.stream()
                        .map(servers -> whole.predictor().varied(servers, 1, 1, settings.target()))
                        .toList();
        WhatIf.Scenario now = whole.scenario(
                recorded, WhatIfOption.files(input, spec.commandLine().getErr()));
        Map<String, Prediction> changed = new LinkedHashMap<>();
        List<WhatIfAnswer> answers = new ArrayList<>();
        for (WhatIf change : queue == null ? List.<WhatIf>of() : changes) {
            WhatIf.Scenario asked = change.applyTo(now);
            Prediction then = WhatIfAnswer.predict(whole.predictor(), asked, settings.target());
            changed.put(change.text(), then);
            answers.add(WhatIfAnswer.of(then, change.text()).withPools(whole.predictor(), asked));
        }
        return new StreamAnalysis(
                stream.name(),
                stream.arrivals(),
                span / 1e9,
                loads,
                assumed,
                analysis,
                stream.arrivals() >= FEWEST_TO_KEEP_SURVEY ? survey : null,
                whole.requests(),
                whole.log(),
                tried,
                changed,
                answers,
                observation == null ? null : observation.figures(),
                whole.assess(settings.target(), input.zone()),
                PeakHour.of(
                        survey.timeline(),
                        loads.size() > 1 ? null : queue,
                        ChosenQueue.of(first).isRefuted() ? null : settings.target()));
    }

    record Document(long skipped, List<StreamAnalysis.Json> streams) {}
}
