package io.burstcast.fitting.recording;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.fitting.track.StreamTracker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Slides a window through a recording, and predicts at even steps as the service would have, but roughly. */
public final class WaitTimeline {
    /** A step of an hour, for a tracker whose changes of burstiness are not wanted. */
    static final long NO_STEP = 3_600_000_000_000L;

    /** About as many points as a chart has room for. */
    private static final int STEPS = 48;

    private static final int WINDOW_STEPS = 6;

    /** A short recording gets a longer window, to hold about this many arrivals. */
    private static final int WINDOW_ARRIVALS = 500;

    /** The prediction for the window that ends at a time, in seconds. A step without arrivals has none. */
    public record Step(double time, @Nullable Prediction prediction) {}

    private final List<Step> steps = new ArrayList<>();
    private final List<@Nullable Observation> observations = new ArrayList<>();
    private final ForecastSettings settings;
    private final long step;
    private final long window;
    private final long first;
    private boolean fresh;
    private @Nullable Prediction previous;

    /** For a recording of this span in seconds, whose last arrival is at {@code last} nanoseconds. */
    public WaitTimeline(RecordedStream stream, double span, long arrivals, long last, ForecastSettings settings) {
        this.settings = settings;
        step = Math.max(1_000_000, (long) (span * 1e9 / STEPS));
        long length = Math.min(STEPS / 2, Math.max(WINDOW_STEPS, STEPS * WINDOW_ARRIVALS / arrivals));
        window = length * step;
        first = last - (STEPS - length) * step;
        observe(stream, last);
        StreamTracker tracker = StreamTracker.start(
                new TrackerSettings(window, Math.min(window, NO_STEP), settings.service(), settings.pool()));
        stream.arrivals().accept((time, service, count) -> {
            while (time > timeOf(steps.size())) {
                predict(tracker);
            }
            tracker.accept(time, service, count);
            fresh = true;
        });
        while (timeOf(steps.size()) <= last) {
            predict(tracker);
        }
    }

    private long timeOf(int index) {
        return first + index * step;
    }

    private void observe(RecordedStream stream, long last) {
        QueueObserver observer = new QueueObserver(window, window, settings.pool());
        LongConsumer passTo = time -> {
            while (time > timeOf(observations.size())) {
                observer.review();
                observations.add(observer.observation(timeOf(observations.size())));
            }
        };
        stream.completions().accept(request -> {
            passTo.accept(request.arrival());
            observer.accept(request, false);
        });
        passTo.accept(last + 1);
    }

    /** Without new arrivals, the tracker's window would still end at the last one. */
    private void predict(StreamTracker tracker) {
        Prediction now = fresh
                ? WindowPredictor.predict(
                        tracker.snapshot(observations.get(steps.size())), settings, previous, Effort.ROUGH)
                : null;
        steps.add(new Step(timeOf(steps.size()) / 1e9, now));
        previous = fresh ? now : previous;
        fresh = false;
    }

    public List<Step> steps() {
        return steps;
    }

    /** The sliding window, in seconds. */
    public double window() {
        return window / 1e9;
    }
}
