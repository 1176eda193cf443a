package io.burstcast.fitting;

import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.ReplayedWait;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.recording.ScaledLoads;
import io.burstcast.fitting.track.StreamTracker;
import io.burstcast.fitting.track.StreamWindow;
import io.burstcast.ingest.ArrivalSink;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a recording into consecutive windows, predicts each from its summary alone, and replays each from an empty
 * queue. Feed it the arrivals in time order, then call {@link #finish}. It holds one window's arrivals in memory.
 */
public final class Backtest implements ArrivalSink {
    private static final int MOST_ROWS = 5_000_000;
    private static final long REPLAYED_ARRIVALS = 600_000;
    private static final int MOST_REPLICAS = 30;

    private final ForecastSettings settings;
    private final List<Double> utilizations;
    private final long windowNanos;
    private final long windowArrivals;
    private final List<BacktestReport.Window> windows = new ArrayList<>();
    private long[] times = new long[1024];
    private double[] services = new double[1024];
    private int[] counts = new int[1024];
    private int rows;
    private long arrivals;
    private long origin;
    private long index = -1;
    private Prediction.@Nullable Model lastModel;

    private Backtest(ForecastSettings settings, List<Double> utilizations, long windowNanos, long windowArrivals) {
        if (windowNanos < 1 || windowArrivals < 1) {
            throw new IllegalArgumentException("the window must not be empty");
        }
        utilizations.forEach(ScaledLoads::check);
        this.settings = settings;
        this.utilizations = List.copyOf(utilizations);
        this.windowNanos = windowNanos;
        this.windowArrivals = windowArrivals;
    }

    /** Windows of equal length. The utilizations are as for {@link Analysis#of}, and are met in each window. */
    public static Backtest byTime(ForecastSettings settings, List<Double> utilizations, long windowNanos) {
        return new Backtest(settings, utilizations, windowNanos, Long.MAX_VALUE);
    }

    /** Windows of equally many arrivals. */
    public static Backtest byCount(ForecastSettings settings, List<Double> utilizations, long windowArrivals) {
        return new Backtest(settings, utilizations, Long.MAX_VALUE, windowArrivals);
    }

    @Override
    public void accept(long time, double service, int count) {
        if (index < 0) {
            origin = time;
            index = 0;
        }
        long byTime = Long.divideUnsigned(time - origin, windowNanos);
        if (byTime > index) {
            closeWindow();
            index = byTime;
        }
        if (rows == times.length) {
            if (rows >= MOST_ROWS) {
                throw new IllegalArgumentException("a window has more than " + MOST_ROWS + " rows: shorten it");
            }
            times = Arrays.copyOf(times, Math.min(MOST_ROWS, 2 * rows));
            services = Arrays.copyOf(services, times.length);
            counts = Arrays.copyOf(counts, times.length);
        }
        times[rows] = time;
        services[rows] = service;
        counts[rows++] = count;
        arrivals += count;
        if (arrivals >= windowArrivals) {
            closeWindow();
            index++;
        }
    }

    /** The results. The arrivals of the last window are left out unless it is complete. */
    public BacktestReport finish() {
        return BacktestReport.of(windows, !utilizations.isEmpty(), arrivals);
    }

    /** The model of the last window that had one. */
    public Prediction.@Nullable Model lastModel() {
        return lastModel;
    }

    private void feed(ArrivalSink sink) {
        for (int row = 0; row < rows; row++) {
            sink.accept(times[row], services[row], counts[row]);
        }
    }

    private void closeWindow() {
        StreamTracker tracker =
                StreamTracker.start(new TrackerSettings(Long.MAX_VALUE, Long.MAX_VALUE / 1024, null, 1));
        feed(tracker);
        StreamWindow snapshot = tracker.snapshot();
        Prediction window = WindowPredictor.describe(snapshot, settings.model(), null);
        Prediction.Model model = window.model();
        List<BacktestReport.Load> results = new ArrayList<>();
        String problem = window.verdict();
        ScaledLoads loads = new ScaledLoads(snapshot.summary(), settings.service(), settings.pool(), utilizations);
        if (model != null && loads.size() > 0) {
            lastModel = model;
            int replicas = (int) Math.max(1, Math.min(MOST_REPLICAS, REPLAYED_ARRIVALS / arrivals));
            List<ReplayedWait> replayed = loads.replay(this::feed, replicas, index);
            QueuePredictor forecast = new QueuePredictor(window, null, Effort.COMMAND);
            problem = null;
            for (int i = 0; i < loads.size(); i++) {
                Prediction prediction = forecast.whatIf(
                        ChosenQueue.of(settings, null, null).withService(loads.service(i)), 1, null, null);
                results.add(compare(prediction, replayed.get(i).waited()));
                problem = prediction.predicted() == null ? prediction.verdict() : problem;
            }
        }
        windows.add(new BacktestReport.Window(
                index,
                BigDecimal.valueOf(times[0], 9),
                window.span(),
                arrivals,
                model == null ? null : model.kind(),
                problem,
                List.copyOf(results)));
        rows = 0;
        arrivals = 0;
    }

    /** Kingman's formula, in Allen and Cunneen's form for several servers, scales the M/M/c wait. */
    private static BacktestReport.Load compare(Prediction prediction, Wait replayed) {
        Prediction.Queue queue = Objects.requireNonNull(prediction.queue());
        double variability = (Objects.requireNonNull(prediction.traffic()).gapScv() + queue.serviceScv()) / 2;
        Wait mm1 = prediction.mm1();
        return new BacktestReport.Load(
                queue.utilization(),
                queue.serviceMean(),
                prediction.predicted(),
                prediction.interval(),
                replayed,
                null,
                mm1,
                mm1 == null ? null : WaitStatistics.scaled(mm1, variability));
    }
}
