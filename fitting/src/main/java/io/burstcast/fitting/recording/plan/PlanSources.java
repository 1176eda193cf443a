package io.burstcast.fitting.recording.plan;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecordingAnalysis;
import io.burstcast.fitting.recording.Survey;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one {@link PlannedPool} of several sources of traffic. Each is taken to be independent of the others, so recordings of the
 * same period should be merged first, which keeps any bursts that they have in common.
 */
public final class PlanSources {
    /** Recordings cover the same period if all of them run for this share of the time in which any does. */
    private static final double SAME_PERIOD = 0.8;

    /** A plan solves dozens of queues, each at a cost of phases³. */
    private static final int MOST_PHASES = 128;

    private static final long STEP_NANOS = Duration.ofSeconds(10).toNanos();

    private final ForecastSettings settings;

    /** A fitted recording, with its first and last time in nanoseconds. Its arrivals last as long as their input is open. */
    public record Recording(
            RecordingAnalysis analysis, Timeline timeline, RecordedStream stream, long first, long last) {
        public Consumer<ArrivalSink> arrivals() {
            return stream.arrivals();
        }

        public Prediction prediction() {
            return analysis.real();
        }
    }

    public PlanSources(ForecastSettings settings) {
        this.settings = settings;
    }

    /** Fits all streams of some input as one. */
    public Recording fit(SortedArrivals sorted) {
        List<StreamArrivals> streams = sorted.streams();
        long first = streams.stream().mapToLong(StreamArrivals::first).min().orElseThrow();
        long last = streams.stream().mapToLong(StreamArrivals::last).max().orElseThrow();
        if (last - first < 0) {
            throw new IllegalArgumentException("the arrivals span more than 292 years");
        }
        RecordedStream merged = RecordedStream.merged(sorted);
        ForecastSettings untargeted =
                new ForecastSettings(settings.model(), settings.service(), settings.pool(), null, settings.caveats());
        Survey survey = merged.survey(settings.pool());
        return new Recording(
                RecordingAnalysis.of(merged, survey, untargeted, STEP_NANOS, List.of(), false, Effort.COMMAND),
                survey.timeline(),
                merged,
                first,
                last);
    }

    public static boolean coverSamePeriod(List<Recording> recordings) {
        var starts = recordings.stream().mapToDouble(Recording::first).summaryStatistics();
        var ends = recordings.stream().mapToDouble(Recording::last).summaryStatistics();
        return ends.getMin() - starts.getMax() >= SAME_PERIOD * (ends.getMax() - starts.getMin());
    }

    /**
     * The pool that all these sources share.
     *
     * @param horizon for models alone, or null for the steady state
     * @param note what the reader should know first, or nothing
     */
    public PlannedPool pool(
            List<ArrivalProcess> models, List<Recording> recordings, @Nullable Double horizon, String note) {
        if (settings.service() == null && !models.isEmpty()) {
            throw new IllegalArgumentException("a model has no service time: give one, such as --service exp:10ms");
        }
        List<Prediction> fits = recordings.stream().map(Recording::prediction).toList();
        fits.forEach(PlanSources::checkUsable);
        if (fits.size() == 1 && models.isEmpty()) {
            Prediction fit = fits.get(0);
            ChosenQueue own = ChosenQueue.of(fit);
            return new PlannedPool(
                    process(fit),
                    settings.service() == null ? own : own.withService(settings.service()),
                    shortest(fits, horizon),
                    recordings.get(0),
                    note);
        }
        List<ArrivalProcess> all = new ArrayList<>(models);
        fits.forEach(fit -> all.add(process(fit)));
        return new PlannedPool(
                superpose(all),
                ChosenQueue.of(settings, settings.service() == null ? mixedService(fits) : null, null),
                shortest(fits, horizon),
                null,
                note + independence(all.size(), fits));
    }

    private static void checkUsable(Prediction fit) {
        if (fit.status() == Prediction.Status.NO_SERVICE_TIME) {
            throw new IllegalArgumentException(
                    "the arrivals carry no service times, nor response times that show them: give one, such as --service exp:10ms");
        }
        if (fit.predicted() == null) {
            throw new IllegalArgumentException(fit.verdict());
        }
    }

    private static ArrivalProcess process(Prediction fit) {
        return Objects.requireNonNull(fit.model()).process();
    }

    private static ArrivalProcess superpose(List<ArrivalProcess> models) {
        double phases = models.stream().mapToDouble(ArrivalProcess::phases).reduce(1, (a, b) -> a * b);
        if (phases > MOST_PHASES) {
            throw new IllegalArgumentException("the sources together have " + (long) phases + " phases, and a plan"
                    + " takes at most " + MOST_PHASES + ": use smaller models (--model mmpp2 for arrivals)");
        }
        return Processes.superpose(models.toArray(ArrivalProcess[]::new));
    }

    private static double shortest(List<Prediction> fits, @Nullable Double horizon) {
        return fits.stream()
                .mapToDouble(fit -> Objects.requireNonNull(fit.queue()).horizon())
                .min()
                .orElse(horizon == null ? QueueSpec.STEADY_STATE : horizon);
    }

    /** The service times of all recordings, each weighted by its rate. */
    private static ServiceTime mixedService(List<Prediction> fits) {
        DoubleStream.Builder values = DoubleStream.builder();
        DoubleStream.Builder weights = DoubleStream.builder();
        for (Prediction fit : fits) {
            MeasuredService own =
                    (MeasuredService) Objects.requireNonNull(fit.queue()).serviceTime();
            double rate = process(fit).rate();
            Arrays.stream(own.values()).forEach(values);
            Arrays.stream(own.probabilities()).forEach(share -> weights.add(share * rate));
        }
        return ServiceTime.measured(values.build().toArray(), weights.build().toArray());
    }

    private static String independence(int sources, List<Prediction> fits) {
        if (sources == 1) {
            return "";
        }
        String note = "The " + sources + " sources are taken to run at the same time and to burst independently.";
        if (fits.size() > 1) {
            note += " If the files are one source at different times, join them and pipe them to plan -.";
        }
        boolean poor = fits.stream().anyMatch(fit -> fit.status() == Prediction.Status.POOR_FIT);
        return poor ? note + " A model fits its recording poorly: see analyze." : note;
    }
}
