package io.burstcast.fitting.answer.forecast;

import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.ForecastReport;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** A stream's forecasts of one length: the latest, those whose time has yet to pass, and the score of the rest, which corrects the
 * range of the next. Not thread-safe. */
public final class ScoredStretch {
    /** A forecast is renewed this many times in its length. Each renewal costs about as much as a step's prediction. */
    private static final int RENEWALS = 10;

    private static final int MEMORY = 50 * RENEWALS;

    /** Readings come once a step. One that comes later than this share of the length after a stretch's end cannot score it. */
    private static final double LATEST_SCORING = 0.25;

    private final double ahead;
    private final ArrayDeque<Pending> pending = new ArrayDeque<>();
    private @Nullable Forecast latest;
    private double backlogThen;
    private double lastStretch = Double.NaN;
    private ForecastReport.@Nullable Score score;

    private record Pending(Forecast forecast, MetWaits met, double lastStretch, double weight) {}

    public ScoredStretch(double ahead, ForecastReport.@Nullable Score score) {
        this.ahead = ahead;
        this.score = score;
    }

    public double ahead() {
        return ahead;
    }

    public ForecastReport.@Nullable Score score() {
        return score;
    }

    /** The next forecast is made afresh, as when the queue has changed. */
    public void discard() {
        latest = null;
    }

    /**
     * The last forecast, or a new one if that is old or the backlog has moved further than it allowed for.
     *
     * @param now in seconds, on the arrivals' clock
     */
    public Forecast at(
            double now, double backlog, MetWaits met, double serviceMean, DoubleFunction<Forecast> forecaster) {
        settle(now, met, serviceMean);
        Forecast known = latest;
        if (known == null
                || isOld(known, now)
                || backlog > 2 * Math.max(known.p99(), backlogThen) + serviceMean
                || backlog < backlogThen / 2 - known.mean() - serviceMean) {
            known = issue(forecaster.apply(ahead), met, serviceMean);
            latest = known;
            backlogThen = backlog;
        }
        return known;
    }

    /** Corrects a fresh forecast's range, and keeps it to be scored unless it follows closely on another. */
    public Forecast issue(Forecast drawn, MetWaits met, double serviceMean) {
        Forecast forecast = RangeCorrection.apply(drawn, score == null ? 0 : score.widening(), serviceMean);
        double now = drawn.time().doubleValue();
        Forecast before = pending.isEmpty() ? null : pending.getLast().forecast;
        if (before == null || isOld(before, now)) {
            double weight = before == null
                    ? 1
                    : Math.min(1, Math.abs(now - before.time().doubleValue()) / ahead);
            pending.addLast(new Pending(forecast, met, lastStretch, weight));
        }
        return forecast;
    }

    /** A little early, so that the jitter of a step does not put a renewal off by a whole one. */
    private boolean isOld(Forecast forecast, double now) {
        return Math.abs(now - forecast.time().doubleValue()) >= 0.9 * ahead / RENEWALS;
    }

    /** Scores the forecasts whose stretches have just ended. */
    public void settle(double now, MetWaits met, double serviceMean) {
        // The present falls back when old logs are followed by silence, and then by the next of those logs.
        pending.removeIf(each -> each.forecast.time().doubleValue() > now + ahead / RENEWALS);
        while (!pending.isEmpty()
                && now - pending.getFirst().forecast.time().doubleValue() >= ahead * (1 - 0.1 / RENEWALS)) {
            Pending due = pending.removeFirst();
            boolean inTime = now - due.forecast.time().doubleValue() <= ahead * (1 + LATEST_SCORING);
            double real = inTime ? met.meanSince(due.met) : Double.NaN;
            if (!Double.isNaN(real) && !Double.isNaN(due.lastStretch)) {
                add(due, real, serviceMean, met.observed());
            }
            lastStretch = !inTime ? Double.NaN : Double.isNaN(real) ? 0 : real;
        }
    }

    private void add(Pending due, double real, double serviceMean, boolean observed) {
        ForecastReport.Score old =
                Objects.requireNonNullElse(score, new ForecastReport.Score(ahead, 0, 1, 1, 0, 0, observed));
        double weight = 1.0 / (double) Math.min(MEMORY, old.scored() + 1);
        double covered = due.forecast.low() <= real && real <= due.forecast.high() ? 1 : 0;
        score = new ForecastReport.Score(
                ahead,
                old.scored() + 1,
                Math.pow(old.error(), 1 - weight)
                        * Math.exp(weight * MetWaits.logError(due.forecast.mean(), real, serviceMean)),
                Math.pow(old.lastStretchError(), 1 - weight)
                        * Math.exp(weight * MetWaits.logError(due.lastStretch, real, serviceMean)),
                old.coverage() + weight * (covered - old.coverage()),
                real,
                observed,
                RangeCorrection.learn(old.widening(), old.scored(), covered == 1, due.weight));
    }
}
