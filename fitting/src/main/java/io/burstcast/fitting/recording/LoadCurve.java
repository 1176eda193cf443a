package io.burstcast.fitting.recording;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The wait of a recording's traffic on faster and slower servers. */
public final class LoadCurve {
    private static final List<Double> LOADS = List.of(0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95);

    /** One point of the wait against load. */
    public record Point(
            double utilization,
            @JsonProperty("wait") @Nullable Wait predicted,
            @Nullable Wait replayed,
            @Nullable Wait mm1) {}

    private LoadCurve() {}

    /** The loads of the given analysis keep their figures, so that the curve agrees with what was printed of it. */
    public static List<Point> of(RecordedStream stream, Survey survey, Analysis analysis, ForecastSettings settings) {
        ForecastSettings untargeted = new ForecastSettings(settings.model(), settings.service(), settings.pool(), null);
        List<Point> curve = new ArrayList<>();
        addLoads(analysis.predictions(), curve);
        curve.removeIf(point -> point.replayed == null);
        addLoads(
                RecordingAnalysis.of(stream, survey, untargeted, WaitTimeline.NO_STEP, LOADS, true, Effort.LIVE)
                        .analysis()
                        .predictions(),
                curve);
        curve.sort(Comparator.comparingDouble(Point::utilization));
        return curve;
    }

    /** The same from a log's own requests, as all what-ifs are for a pool that no solver knows. */
    public static List<Point> of(Prediction whole, LoggedRequests log) {
        Prediction.Queue queue = Objects.requireNonNull(whole.queue());
        QueuePredictor predictor = new QueuePredictor(whole, null, Effort.ROUGH, log);
        List<Point> curve = new ArrayList<>();
        addLoads(List.of(whole), curve);
        addLoads(
                LOADS.stream()
                        .map(load -> predictor.varied(queue.servers(), load / queue.utilization(), 1, null))
                        .toList(),
                curve);
        curve.sort(Comparator.comparingDouble(Point::utilization));
        return curve;
    }

    private static void addLoads(List<Prediction> predictions, List<Point> curve) {
        for (Prediction each : predictions) {
            Prediction.Queue queue = each.queue();
            if (queue != null
                    && queue.utilization() < 1
                    && curve.stream().noneMatch(point -> Math.abs(point.utilization - queue.utilization()) < 0.005)) {
                curve.add(new Point(queue.utilization(), each.predicted(), each.replayed(), each.mm1()));
            }
        }
    }
}
