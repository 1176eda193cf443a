package io.burstcast.pipeline.predict;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Snapshot;
import io.burstcast.model.Durations;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.summarise.Reading;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Turns one stream's readings into reports. It fits again only when the window has changed. */
final class Reporter {
    private static final int IDLE_GAPS = 20;

    private final String stream;
    private final ForecastSettings settings;
    private final Duration idle;
    private final Forecast forecast;
    private @Nullable Prediction previous;
    private @Nullable ByteBuffer fitted;

    /** {@link io.burstcast.fitting.Forecaster#predict}, or a test's stand-in. */
    @FunctionalInterface
    interface Forecast {
        Prediction predict(Snapshot snapshot, ForecastSettings settings, @Nullable Prediction previous);
    }

    Reporter(
            String stream, ForecastSettings settings, Duration idle, Forecast forecast, @Nullable Prediction previous) {
        this.stream = stream;
        this.settings = settings;
        this.idle = idle;
        this.forecast = forecast;
        this.previous = previous;
    }

    Report report(Reading reading) {
        Snapshot snapshot = Snapshot.fromBytes(reading.snapshotBytes());
        Prediction prediction = previous;
        if (prediction == null || !reading.snapshot().equals(fitted)) {
            prediction = forecast.predict(snapshot, settings, previous);
            previous = prediction;
            fitted = prediction.status() == Prediction.Status.FAILED ? null : reading.snapshot();
        }
        Double busyRate = prediction.rate();
        Double rate = busyRate == null ? null : snapshot.rateAfter(reading.silence() * 1_000_000);
        double silence = reading.silence() / 1e3;
        if (reading.lateShare() > 0.5) {
            String verdict =
                    Math.round(100 * reading.lateShare()) + "% of recent records are older than the grace period"
                            + " allows, and are rejected. Raise grace, check the producers' clocks, or send older data under"
                            + " another stream name.";
            return report(reading, Report.LATE, verdict, rate, prediction);
        }
        if (reading.silence() >= idle.toMillis() && (busyRate == null || silence * busyRate >= IDLE_GAPS)) {
            return report(reading, Report.IDLE, "No arrivals for " + Durations.format(silence) + ".", rate, prediction);
        }
        return report(reading, prediction.status().label(), prediction.verdict(), rate, prediction);
    }

    /** Safe to call while another thread is stuck in {@link #report(Reading)}. */
    Report failure(Reading reading, String cause) {
        return report(reading, Prediction.Status.FAILED.label(), "No prediction: " + cause + ".", null, null);
    }

    private Report report(
            Reading reading, String status, String verdict, @Nullable Double rate, @Nullable Prediction prediction) {
        return new Report(
                Report.VERSION,
                stream,
                status,
                verdict,
                Json.seconds(reading.asOf()),
                reading.total(),
                rate,
                reading.silence() / 1e3,
                reading.lateShare(),
                reading.restarted().isEmpty() ? null : reading.restarted(),
                reading.changes(),
                prediction);
    }
}
