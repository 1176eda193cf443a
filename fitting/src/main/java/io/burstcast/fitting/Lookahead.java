package io.burstcast.fitting;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.answer.forecast.MetWaits;
import io.burstcast.fitting.answer.forecast.PresentBacklog;
import io.burstcast.fitting.answer.forecast.ScoredStretch;
import io.burstcast.fitting.answer.forecast.StretchForecaster;
import io.burstcast.fitting.answer.group.GroupLines;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.track.StreamSnapshot;
import io.burstcast.fitting.track.WaitTotal;
import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.fitting.traffic.future.Clue;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Require;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts one live stream from step to step, and scores its forecasts as their time passes. {@link #update} is the entry point.
 * Not thread-safe.
 */
public final class Lookahead {
    private final List<ScoredStretch> stretches = new ArrayList<>();
    private @Nullable PoolSettings lastPool;
    private @Nullable Target lastTarget;

    /** The waits that the counts of those waiting imply, and the arrivals and the backlog when one was last given. */
    private WaitTotal counted = new WaitTotal(0, 0);

    private long countedArrivals = Long.MAX_VALUE;
    private double countedBacklog;

    /**
     * Starts with no forecast.
     *
     * @param lengths of the stretches to forecast, each above 0
     * @param previous what was last published of the stream, whose scores are carried on
     */
    public Lookahead(List<Duration> lengths, @Nullable ForecastReport previous) {
        List<ForecastReport.Score> scores = previous == null ? List.of() : previous.scores();
        for (Duration length : lengths) {
            double ahead = Require.positive("the stretch ahead", length.toNanos() / 1e9);
            stretches.add(new ScoredStretch(
                    ahead,
                    scores.stream()
                            .filter(score -> score.ahead() == ahead)
                            .findFirst()
                            .orElse(null)));
        }
    }

    /**
     * The entry point of the forecast, to be called at each step. A stretch's forecast is renewed ten times in its length, and at once
     * if the pool or the target has changed or the backlog has jumped.
     *
     * @param prediction the snapshot's, of which only the model is used. If the real system refutes it, no servers are advised
     * @param queue the service time, the servers with their routing and limits, and the target. What it leaves open comes from the
     *     snapshot. Of a watched consumer group only the target is used
     * @param seen the real queue now. If it is null, the backlog comes from the logged waits, or else from the shadow queue
     * @param silenceNanos the time since the snapshot's last arrival. While it is taken for missing input, the forecasts are held
     */
    public ForecastReport update(
            Snapshot snapshot,
            Prediction prediction,
            ForecastSettings queue,
            @Nullable ObservedQueue seen,
            long silenceNanos) {
        boolean held = !(seen instanceof GroupLines) && snapshot.window.isGap(silenceNanos);
        boolean refuted = prediction.reasons().stream().anyMatch(ReasonCode::refutes);
        return forecast(
                snapshot.stream,
                prediction,
                refuted ? new ForecastSettings(queue.model(), queue.service(), queue.pool(), null) : queue,
                seen,
                held ? 0 : silenceNanos);
    }

    private ForecastReport forecast(
            StreamSnapshot stream,
            Prediction prediction,
            ForecastSettings queue,
            @Nullable ObservedQueue seen,
            long silenceNanos) {
        double now = (stream.window().summary().end() + silenceNanos) / 1e9;
        Cycle cycle = stream.present().cycle();
        String period = cycle.period().label();
        Double cycleRatio = cycle.period() == Cycle.Period.NONE ? null : cycle.rate(now) / cycle.meanRate();
        GroupLines group = seen instanceof GroupLines lines ? lines : null;
        ChosenQueue chosen = group == null ? WindowPredictor.choose(stream.window(), queue) : group.asPool();
        String problem = StretchForecaster.obstacle(stream, chosen);
        ServiceTime service = chosen.service();
        if (problem != null || service == null) {
            stretches.forEach(ScoredStretch::discard);
            return new ForecastReport(problem, period, cycleRatio, null, false, List.of(), scores());
        }
        if (!chosen.settings().equals(lastPool) || !Objects.equals(queue.target(), lastTarget)) {
            stretches.forEach(ScoredStretch::discard);
        }
        lastPool = chosen.settings();
        lastTarget = queue.target();
        PresentBacklog backlog = group == null
                ? PresentBacklog.of(stream, chosen, seen == null ? null : seen.waiting(), silenceNanos / 1e9)
                : new PresentBacklog(group.backlog(), true);
        MetWaits met = seen == null
                ? MetWaits.of(stream.present(), service)
                : count(stream.present().arrivals(), backlog.seconds());
        DoubleFunction<Forecast> forecaster = ahead -> {
            StretchForecaster present = new StretchForecaster(
                    stream, prediction.model(), chosen, queue.target(), backlog, silenceNanos, Clue.ALL);
            return group == null ? present.forecast(ahead) : present.forecast(ahead, group::futures);
        };
        List<Forecast> forecasts = new ArrayList<>();
        for (ScoredStretch stretch : stretches) {
            forecasts.add(stretch.at(now, backlog.seconds(), met, service.mean(), forecaster));
        }
        return new ForecastReport(
                null, period, cycleRatio, backlog.seconds(), backlog.observed(), List.copyOf(forecasts), scores());
    }

    /** The arrivals of a step are taken to have met the mean of the backlogs at its two ends. */
    private MetWaits count(long arrivals, double backlog) {
        double fresh = (double) Math.max(0, arrivals - countedArrivals);
        counted = new WaitTotal(counted.count() + fresh, counted.seconds() + fresh * (countedBacklog + backlog) / 2);
        countedArrivals = arrivals;
        countedBacklog = backlog;
        return new MetWaits(counted, 0, true);
    }

    private List<ForecastReport.Score> scores() {
        return stretches.stream()
                .map(ScoredStretch::score)
                .filter(Objects::nonNull)
                .toList();
    }
}
