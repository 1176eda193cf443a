package io.burstcast.pipeline.web.page;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.conclusion.Assessor;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.fitting.answer.whatif.WhatIfGrid;
import io.burstcast.fitting.recording.LoadCurve;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecoveredRequests;
import io.burstcast.fitting.recording.Survey;
import io.burstcast.fitting.recording.WaitTimeline;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.internal.Numbers;
import io.burstcast.pipeline.predict.Board;
import io.burstcast.pipeline.predict.Report;
import io.burstcast.pipeline.summarise.History;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The service's page for recorded streams, as one file that needs nothing else. It loads no Kafka or Jetty class. */
public final class ReportPage {
    /** The streams whose arrivals are read again for the wait over time and against load. */
    private static final int STUDIED = 20;
    /** The streams that are in the file at all, at about 10 KB each. */
    private static final int INCLUDED = 500;

    /** The sliders have a hundred answers. Past this many requests, those come from the model wherever a solver takes the pool. */
    private static final int MOST_REPLAYED = 20_000;

    private static final double TYPICAL_LOAD = 0.7;

    private ReportPage() {}

    /**
     * One analysed stream.
     *
     * @param survey that of the analysis, or null if the stream has to be surveyed again
     * @param last the time of the last arrival, in nanoseconds
     * @param rescaled whether the analysis set the service time by utilization
     * @param loadsAssumed whether it chose those itself, because no service time is known
     * @param assessment its conclusion and its incidents, or null for a conclusion from the analysis alone
     * @param whatIfs the predictions under the changes that were asked for, in their order
     */
    public record Analysed(
            String name,
            RecordedStream stream,
            @Nullable Survey survey,
            long last,
            Analysis analysis,
            boolean rescaled,
            boolean loadsAssumed,
            @Nullable Assessment assessment,
            Map<String, Prediction> whatIfs) {}

    private record Document(String title, List<StreamBrief> streams, List<Detail> details) {}

    /** {@code changesLoad} is the utilization that the waits around each change are for, if it was set by rescaling. */
    private record Detail(
            @JsonUnwrapped Report report,
            @Nullable String note,
            boolean assumed,
            @Nullable Double changesLoad,
            List<WhatIfAnswer> whatIfs,
            @JsonUnwrapped Charts charts) {}

    /** What a report works out ahead for one stream, having no service to ask. {@code pastWindow} is in seconds. */
    private record Charts(
            List<Board.Point> past,
            @Nullable Double pastWindow,
            List<LoadCurve.Point> curve,
            @Nullable WhatIfGrid grid) {
        static final Charts NONE = new Charts(List.of(), null, List.of(), null);
    }

    private record Entry(Analysed recording, Prediction prediction, Report report, StreamBrief brief) {}

    /** The whole file. The settings are those of the analyses. */
    public static String of(String title, List<Analysed> recordings, ForecastSettings settings) {
        List<Entry> entries = recordings.stream()
                .map(recording -> entry(recording, settings))
                .sorted(Comparator.comparing(Entry::brief, StreamBrief.RISKIEST_FIRST))
                .limit(INCLUDED)
                .toList();
        List<Detail> details = new ArrayList<>();
        for (Entry entry : entries) {
            boolean studied = details.size() < STUDIED;
            Charts charts = studied ? charts(entry.recording, entry.prediction, settings) : Charts.NONE;
            Prediction.Queue first =
                    entry.recording.analysis.predictions().get(0).queue();
            Double changesLoad = first != null && entry.recording.rescaled ? first.utilization() : null;
            details.add(new Detail(
                    entry.report,
                    note(entry, studied),
                    entry.recording.rescaled && entry.recording.loadsAssumed,
                    changesLoad,
                    entry.recording.whatIfs.entrySet().stream()
                            .map(asked -> WhatIfAnswer.of(asked.getValue(), asked.getKey()))
                            .toList(),
                    charts));
        }
        String cut = recordings.size() > INCLUDED
                ? " · the " + INCLUDED + " riskiest of " + recordings.size() + " streams"
                : "";
        return PageFiles.standalone(
                new Document(title + cut, entries.stream().map(Entry::brief).toList(), details));
    }

    private static Charts charts(Analysed recording, Prediction whole, ForecastSettings settings) {
        Prediction.Queue queue = whole.queue();
        if (queue == null) {
            return Charts.NONE;
        }
        RecordedStream stream = recording.stream;
        ForecastSettings waitsOnly = recording.rescaled
                ? new ForecastSettings(settings.model(), queue.serviceTime(), PoolSettings.of(queue), null)
                : new ForecastSettings(settings.model(), settings.service(), settings.pool(), null);
        WaitTimeline timeline = new WaitTimeline(
                recording.rescaled ? RecordedStream.of(stream.arrivals()) : stream,
                whole.span(),
                whole.arrivals(),
                recording.last,
                waitsOnly);
        List<Board.Point> past = timeline.steps().stream()
                .map(step -> Board.Point.of(step.time(), null, step.prediction()))
                .toList();
        Survey survey = recording.survey == null ? stream.survey(settings.pool()) : recording.survey;
        LoggedRequests log = recording.rescaled
                ? null
                : RecoveredRequests.whole(
                        whole.observed() == null
                                        || whole.arrivals()
                                                > (queue.shape() == null ? MOST_REPLAYED : LoggedRequests.MOST)
                                ? null
                                : RecoveredRequests.of(stream, survey.observation(), whole.arrivals()),
                        ChosenQueue.of(queue),
                        whole.arrivals());
        return new Charts(
                past,
                timeline.window(),
                log != null && queue.shape() != null
                        ? LoadCurve.of(whole, log)
                        : LoadCurve.of(stream, survey, recording.analysis, settings),
                WhatIfGrid.around(whole, queue, log));
    }

    private static Entry entry(Analysed recording, ForecastSettings settings) {
        Prediction prediction = recording.analysis.predictions().stream()
                .min(Comparator.comparingDouble(ReportPage::distanceFromTypical))
                .orElseThrow();
        List<Change> changes = recording.analysis.changes();
        long rises = changes.stream()
                .filter(change -> change.direction() == Change.Direction.UP)
                .count();
        Assessment given = recording.assessment;
        // Of several loads, the report shows one, so its conclusion is about that one unless the log itself gives one.
        Assessment assessment = given == null
                        || (given.conclusion().trust() == null
                                && given.timeline().isEmpty())
                ? new Assessor(prediction, null, settings.target(), ZoneOffset.UTC).recorded()
                : given;
        Report report = new Report(
                1,
                recording.name,
                prediction.status().label(),
                prediction.verdict(),
                BigDecimal.valueOf(recording.last, 9),
                prediction.arrivals(),
                prediction.rate(),
                0,
                0,
                null,
                new History(rises, changes.size() - rises, changes),
                prediction,
                null,
                null,
                assessment.conclusion(),
                (given == null ? assessment : given).incidents(),
                assessment.timeline(),
                (given == null ? assessment : given).sources(),
                assessment.remedies(),
                null);
        return new Entry(recording, prediction, report, StreamBrief.of(report));
    }

    private static double distanceFromTypical(Prediction prediction) {
        Prediction.Queue queue = prediction.queue();
        return queue == null ? Double.MAX_VALUE : Math.abs(queue.utilization() - TYPICAL_LOAD);
    }

    private static @Nullable String note(Entry entry, boolean studied) {
        List<String> sentences = new ArrayList<>();
        Prediction.Queue queue = entry.prediction.queue();
        if (queue != null && entry.recording.rescaled) {
            sentences.add((entry.recording.loadsAssumed
                            ? "No service time is known, so these figures assume an exponential one at "
                            : "These figures are for a service time rescaled to ")
                    + Numbers.roughPercent(queue.utilization()) + " load.");
        }
        if (!studied) {
            sentences.add("Only the " + STUDIED + " riskiest streams have every chart: for this one's, analyze its"
                    + " rows alone.");
        }
        return sentences.isEmpty() ? null : String.join(" ", sentences);
    }
}
