package io.burstcast.pipeline.web;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Forecaster;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.pipeline.predict.Board;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Slides a window through a recording, and predicts at even steps as the service would have. */
final class Timeline implements ArrivalSink {
    /** A step of an hour, for a tracker whose changes of burstiness are not wanted. */
    static final long NO_STEP = 3_600_000_000_000L;

    private static final int STEPS = 48;
    private static final int WINDOW_STEPS = 6;
    /** A short recording gets a longer window, to hold about this many arrivals. */
    private static final int WINDOW_ARRIVALS = 500;

    private final List<Board.Point> points = new ArrayList<>();
    private final ForecastSettings settings;
    private final Tracker tracker;
    private final long step;
    private final long window;
    private final long last;
    private long next;
    private boolean fresh;
    private @Nullable Prediction previous;

    Timeline(Prediction whole, long last, ForecastSettings settings) {
        this.settings = settings;
        this.last = last;
        step = Math.max(1_000_000, (long) (whole.span() * 1e9 / STEPS));
        long steps = Math.min(STEPS / 2, Math.max(WINDOW_STEPS, STEPS * WINDOW_ARRIVALS / whole.arrivals()));
        window = steps * step;
        next = last - (STEPS - steps) * step;
        tracker = Tracker.start(
                new TrackerSettings(window, Math.min(window, NO_STEP), settings.service(), settings.servers()));
    }

    @Override
    public void accept(long time, double service, int count) {
        while (time > next) {
            predict();
        }
        tracker.accept(time, service, count);
        fresh = true;
    }

    /** A step without arrivals is a gap in the lines: the tracker's window would still end at the last one. */
    private void predict() {
        if (fresh) {
            Prediction now = Forecaster.predict(tracker.snapshot(), settings, previous);
            points.add(new Board.Point(
                    next / 1e9, null, plotted(now.predicted()), plotted(now.replayed()), plotted(now.mm1())));
            previous = now;
        } else {
            points.add(new Board.Point(next / 1e9, null, null, null, null));
        }
        fresh = false;
        next += step;
    }

    private static Board.@Nullable Waits plotted(@Nullable Wait wait) {
        return wait == null ? null : new Board.Waits((float) wait.mean(), (float) wait.p99());
    }

    /** Call once, after the last arrival. */
    List<Board.Point> finish() {
        while (next <= last) {
            predict();
        }
        return points;
    }

    /** In seconds. */
    double window() {
        return window / 1e9;
    }
}
