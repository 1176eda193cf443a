package io.burstcast.benchmarks;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import io.burstcast.fitting.Snapshot;
import io.burstcast.fitting.Tracker;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Fitting and predicting a sliding window of about 20,000 arrivals, on traffic that needs the five-phase model. Each
 * call takes the next of many windows, since the optimiser's work varies from one to another.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class FitBenchmark {
    private static final KnownTraffic TRAFFIC = KnownTraffic.MMPP_THREE_PHASES;
    private static final int WINDOW_ARRIVALS = 20_000;
    private static final int STEPS_PER_WINDOW = 90;

    /** After this many steps, enough of the window is new that the model is always refitted. */
    private static final int REFIT_STEPS = 8;

    private static final ServiceTime SERVICE = ServiceTime.exponential(0.7 / TRAFFIC.process.rate());
    private static final ForecastSettings FIT = new ForecastSettings(ModelKind.AUTO, null, 1, null);
    private static final ForecastSettings PREDICT = new ForecastSettings(ModelKind.AUTO, SERVICE, 1, null);

    private static final ForecastSettings PLAN =
            new ForecastSettings(ModelKind.AUTO, SERVICE, 1, Target.parse("p99=2s"));

    private final Tracker tracker;
    private final List<Snapshot> snapshots = new ArrayList<>();
    private final List<Prediction> predictions = new ArrayList<>();
    private long arrivals;
    private int turn;

    /** Follows a stream for two windows after its first, as the service would. */
    public FitBenchmark() {
        long window = (long) (1e9 * WINDOW_ARRIVALS / TRAFFIC.process.rate());
        tracker = Tracker.start(new TrackerSettings(window, window / STEPS_PER_WINDOW, SERVICE, 1));
        TRAFFIC.feed(3 * WINDOW_ARRIVALS, 1, (time, service, count) -> {
            tracker.accept(time, service, count);
            if (++arrivals >= WINDOW_ARRIVALS && arrivals % (WINDOW_ARRIVALS / STEPS_PER_WINDOW) == 0) {
                snapshots.add(tracker.snapshot());
            }
        });
        for (Snapshot snapshot : snapshots) {
            Prediction previous = predictions.isEmpty() ? null : predictions.get(predictions.size() - 1);
            predictions.add(Predictor.predict(snapshot, PLAN, previous));
        }
    }

    private int next() {
        turn = (turn + 1) % (snapshots.size() - REFIT_STEPS);
        return turn;
    }

    /** Model choice and fit from nothing. */
    @Benchmark
    public Prediction cold() {
        return Predictor.predict(snapshots.get(next()), FIT, null);
    }

    /** Model choice and fit from an earlier model. */
    @Benchmark
    public Prediction warm() {
        int earlier = next();
        return Predictor.predict(snapshots.get(earlier + REFIT_STEPS), FIT, predictions.get(earlier));
    }

    /** An average step of the service: a refit when one is due, the wait and its interval. */
    @Benchmark
    public Prediction step() {
        int earlier = next();
        return Predictor.predict(snapshots.get(earlier + 1), PREDICT, predictions.get(earlier));
    }

    /** The same with a target, for which the servers and the headroom are searched. */
    @Benchmark
    public Prediction stepWithTarget() {
        int earlier = next();
        return Predictor.predict(snapshots.get(earlier + 1), PLAN, predictions.get(earlier));
    }

    /** Merging the panes and packing the result, which also happens once a step. */
    @Benchmark
    public byte[] snapshot() {
        return tracker.snapshot().toBytes();
    }
}
