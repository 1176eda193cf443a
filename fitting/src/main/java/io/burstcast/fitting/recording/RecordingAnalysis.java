package io.burstcast.fitting.recording;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.answer.conclusion.Assessor;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.ReplayedWait;
import io.burstcast.fitting.answer.predict.Replays;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.answer.sources.Blame;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.PoolReview;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.track.StreamTracker;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Summary;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A whole recording as one window, which has gone through the same tracker, observer and predictor as a live stream.
 *
 * @param real the prediction for the real queue, which has no wait if the analysis is at other loads
 * @param measured the queue that did the recorded work, whatever load the analysis is at
 * @param requests its last ones, if they name sources or have response times
 * @param log all of them as traffic, if what-ifs replay them
 */
public record RecordingAnalysis(
        Analysis analysis,
        Prediction real,
        ChosenQueue measured,
        StreamWindow window,
        @Nullable SplitRequests requests,
        @Nullable LoggedRequests log) {
    /** Replays of a recording together cover about this many arrivals, which makes their noise small. */
    private static final long REPLAYED_ARRIVALS = 400_000;

    private static final int MOST_REPLICAS = 16;

    /** See {@link Analysis#of}. */
    public static Analysis of(
            RecordedStream stream,
            ForecastSettings settings,
            long stepNanos,
            List<Double> utilizations,
            boolean replay,
            Effort effort) {
        return of(stream, stream.survey(settings.pool()), settings, stepNanos, utilizations, replay, effort).analysis;
    }

    /** The same, for a stream that has been surveyed already. If its pool was resized, the last one is predicted. */
    public static RecordingAnalysis of(
            RecordedStream stream,
            Survey survey,
            ForecastSettings settings,
            long stepNanos,
            List<Double> utilizations,
            boolean replay,
            Effort effort) {
        utilizations.forEach(ScaledLoads::check);
        Observation observation = survey.observation();
        ChosenQueue shadow = ChosenQueue.of(settings, null, observation);
        TrackerSettings tracking = new TrackerSettings(
                Long.MAX_VALUE, stepNanos, utilizations.isEmpty() ? shadow.service() : null, shadow.settings());
        StreamTracker whole = StreamTracker.start(tracking, survey.gaps());
        stream.arrivals().accept(whole);
        long since = observation == null || settings.isReconstructed() ? PoolReview.ALWAYS : observation.since();
        Consumer<ArrivalSink> arrivals = stream.arrivalsSince(since);
        StreamTracker last = whole;
        if (since != PoolReview.ALWAYS) {
            last = StreamTracker.start(tracking, survey.gaps());
            arrivals.accept(last);
        }
        StreamWindow window = last.snapshot().with(observation);
        if (stream.interval() > 0) {
            window = window.countedPer(stream.interval());
        }
        ChosenQueue queue = WindowPredictor.choose(window, settings).fedBy(stream.interval(), stream.sampledShare());
        long count = window.summary().arrivals();
        SplitRequests requests = effort != Effort.LIVE && RecoveredRequests.areOfUse(observation, count)
                ? RecoveredRequests.of(stream, observation, count)
                : null;
        LoggedRequests log = utilizations.isEmpty() ? RecoveredRequests.whole(requests, queue, count) : null;
        Prediction real = utilizations.isEmpty()
                ? WindowPredictor.predict(
                        window,
                        settings,
                        queue,
                        ReplayedWait.of(window.summary().waits()),
                        null,
                        effort,
                        log)
                : WindowPredictor.describe(window, settings.model(), null);
        List<Prediction> predictions = utilizations.isEmpty() || real.model() == null
                ? List.of(real)
                : atLoads(real, window.summary(), arrivals, settings, queue, utilizations, replay, effort);
        return new RecordingAnalysis(
                new Analysis(
                        predictions,
                        WaitsAroundChanges.changes(
                                whole.drainPending(),
                                stream.arrivals(),
                                settings.model(),
                                predictions.get(0).queue())),
                real,
                queue,
                window,
                requests,
                log);
    }

    /** The first prediction's queue, from which what-ifs start. {@code stream} is read again only for a change that needs single requests. */
    public WhatIf.Scenario scenario(RecordedStream stream, WhatIf.OtherArrivals files) {
        ChosenQueue queue = ChosenQueue.of(analysis.predictions().get(0));
        return new WhatIf.Scenario(
                queue,
                1,
                log,
                () -> {
                    SplitRequests last = requests != null
                            ? requests
                            : RecoveredRequests.of(
                                    stream,
                                    window.observation(),
                                    window.summary().arrivals());
                    return last == null ? null : Replays.of(last, measured.service() == null ? queue : measured);
                },
                files);
    }

    /** What answers what-ifs about the first prediction, which must have a model. */
    public QueuePredictor predictor() {
        return new QueuePredictor(analysis.predictions().get(0), null, Effort.COMMAND, log);
    }

    /** The conclusion. Where the user chose one load, it is that of the queue at that load, of which nothing was observed. */
    public Assessment assess(@Nullable Target target, ZoneId zone) {
        Prediction only = analysis.predictions().get(0);
        boolean supposed = analysis.predictions().size() == 1 && only.queue() != null && real.queue() == null;
        return Blame.added(
                new Assessor(supposed ? only : real, supposed ? window.with(null) : window, target, zone).recorded(),
                requests,
                real,
                target);
    }

    private static List<Prediction> atLoads(
            Prediction traffic,
            Summary summary,
            Consumer<ArrivalSink> arrivals,
            ForecastSettings settings,
            ChosenQueue queue,
            List<Double> utilizations,
            boolean replay,
            Effort effort) {

        Prediction.Inferred inferred = queue.inferred();
        ScaledLoads loads = new ScaledLoads(
                summary,
                inferred != null && inferred.service() ? queue.service() : settings.service(),
                queue.settings(),
                utilizations.stream()
                        .map(load -> queue.shape() == null ? load : load * queue.throughput() / queue.servers())
                        .toList());
        int replicas = (int)
                Math.max(1, Math.min(MOST_REPLICAS, REPLAYED_ARRIVALS / summary.arrivals() / utilizations.size()));
        List<ReplayedWait> replayed = replay && queue.shape() == null ? loads.replay(arrivals, replicas, 0) : List.of();
        QueuePredictor predictor = new QueuePredictor(traffic, null, effort);
        List<Prediction> predictions = new ArrayList<>();
        for (int i = 0; i < utilizations.size(); i++) {
            predictions.add(predictor.whatIf(
                    queue.withService(loads.service(i)),
                    1,
                    settings.target(),
                    replayed.isEmpty() ? null : replayed.get(i)));
        }
        return List.copyOf(predictions);
    }
}
