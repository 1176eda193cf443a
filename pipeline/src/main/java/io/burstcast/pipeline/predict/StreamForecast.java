package io.burstcast.pipeline.predict;

import io.burstcast.fitting.ForecastReport;
import io.burstcast.fitting.Lookahead;
import io.burstcast.fitting.ObservedQueue;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Snapshot;
import io.burstcast.pipeline.config.StreamSettings;
import io.burstcast.pipeline.summarise.Reading;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps one stream's forecasts from step to step, and withdraws them while its window does not describe it. */
final class StreamForecast {
    private List<Duration> lengths = List.of();
    private @Nullable Lookahead lookahead;
    private volatile @Nullable ForecastReport latest;

    /** The scores of what was last published, by any instance, are carried on. */
    StreamForecast(@Nullable ForecastReport published) {
        latest = published;
    }

    /** Null if no stretch is configured. The status and the verdict are the stream's. */
    @Nullable
    ForecastReport update(
            Reading reading,
            Snapshot snapshot,
            Prediction prediction,
            StreamSettings settings,
            @Nullable ObservedQueue seen,
            String status,
            String verdict) {
        if (settings.ahead().isEmpty()) {
            lookahead = null;
            latest = null;
            return null;
        }
        ForecastReport before = latest;
        if (before != null && isBlind(status, before)) {
            return before.withdrawn(verdict);
        }
        if (lookahead == null || !lengths.equals(settings.ahead())) {
            lengths = settings.ahead();
            lookahead = new Lookahead(lengths, latest);
        }
        ForecastReport report =
                lookahead.update(snapshot, prediction, settings.forecast(), seen, reading.silence() * 1_000_000);
        latest = report;
        return isBlind(status, report) ? report.withdrawn(verdict) : report;
    }

    /** Only a cycle says when a silence will end. */
    private static boolean isBlind(String status, ForecastReport report) {
        return status.equals(Report.LATE) || (status.equals(Report.IDLE) && report.cycleRatio() == null);
    }

    /** The scores alone. Safe to call while another thread is stuck in {@link #update}. */
    @Nullable
    ForecastReport withdrawn(String why) {
        ForecastReport report = latest;
        return report == null ? null : report.withdrawn(why);
    }
}
