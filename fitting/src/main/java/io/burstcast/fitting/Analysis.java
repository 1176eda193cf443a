package io.burstcast.fitting;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.RecordingAnalysis;
import io.burstcast.ingest.ArrivalSink;
import java.util.List;
import java.util.function.Consumer;

/**
 * A whole recording, taken as one window by the same {@link Tracker} and {@link Predictor} as a live stream.
 *
 * @param predictions one for each utilization, or one for the settings' own service time; all have the same model
 * @param changes the changes of burstiness in the recording, with their waits in the first prediction's queue
 */
public record Analysis(List<Prediction> predictions, List<Change> changes) {

    /**
     * Analyses a recording.
     *
     * @param arrivals gives all arrivals to a sink in time order, each time it is called
     * @param utilizations if not empty, the service time's mean is rescaled to each of these loads. Its shape is that
     *     of the settings, else that of the measured times, else exponential
     * @param replay whether to read the arrivals a second time for the replayed wait at those loads
     */
    public static Analysis of(
            Consumer<ArrivalSink> arrivals,
            ForecastSettings settings,
            long stepNanos,
            List<Double> utilizations,
            boolean replay) {
        return RecordingAnalysis.of(
                RecordedStream.of(arrivals), settings, stepNanos, utilizations, replay, Effort.COMMAND);
    }
}
