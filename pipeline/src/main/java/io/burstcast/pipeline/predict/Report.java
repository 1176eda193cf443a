package io.burstcast.pipeline.predict;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.ForecastReport;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.conclusion.Assessor;
import io.burstcast.pipeline.summarise.History;
import java.math.BigDecimal;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one stream: the value on the predictions topic, and the source of its metrics and API replies.
 *
 * @param status a {@link Prediction.Status}'s label, or {@link #IDLE}, {@link #LATE} or {@link #FAILING}, or a group's state if that is stopped, stuck, absent
 *     or unknown
 * @param verdict the status in plain words
 * @param asOf the moment, in epoch seconds, up to which all input is accounted for
 * @param total arrivals accepted since the stream first appeared
 * @param rate arrivals per second over the window, which falls through a silence
 * @param silence seconds from the last accepted arrival to {@code asOf}
 * @param lateShare of about the last 200 records
 * @param restarted why the window holds less than it could, after a change of settings
 * @param prediction for the window that ends at the last accepted arrival
 * @param group null unless the stream is a consumer group
 * @param forecast what the coming stretches will bring; null if none is configured
 * @param conclusion with the components after it, the stream's {@link Assessment}; the report of an earlier release gets a conclusion from its prediction alone
 * @param requests the latest ones of a stream with sources, packed in Base64, from which any instance can answer a what-if by source
 */
public record Report(
        int version,
        String stream,
        String status,
        String verdict,
        BigDecimal asOf,
        long total,
        @Nullable Double rate,
        double silence,
        double lateShare,
        @Nullable String restarted,
        History changes,
        @Nullable Prediction prediction,
        @Nullable GroupReport group,
        @Nullable ForecastReport forecast,
        Assessment.Conclusion conclusion,
        List<Assessment.Incident> incidents,
        List<Assessment.Point> timeline,
        List<Assessment.Source> sources,
        List<Assessment.Remedy> remedies,
        @Nullable String requests) {
    /** Completes the report of an earlier release. */
    public Report {
        conclusion = Objects.requireNonNullElseGet(conclusion, () -> conclusionOf(status, verdict, prediction));
        incidents = Objects.requireNonNullElse(incidents, List.of());
        timeline = Objects.requireNonNullElse(timeline, List.of());
        sources = Objects.requireNonNullElse(sources, List.of());
        remedies = Objects.requireNonNullElse(remedies, List.of());
    }

    private static Assessment.Conclusion conclusionOf(String status, String verdict, @Nullable Prediction prediction) {
        if (prediction == null || status.equals(IDLE) || status.equals(LATE)) {
            return Assessment.Conclusion.unknown(verdict);
        }
        Target target = prediction.capacity() == null
                ? null
                : Target.parse(prediction.capacity().target());
        return new Assessor(prediction, null, target, ZoneOffset.UTC).live(0).conclusion();
    }

    /** A report without an assessment. */
    public Report(
            int version,
            String stream,
            String status,
            String verdict,
            BigDecimal asOf,
            long total,
            @Nullable Double rate,
            double silence,
            double lateShare,
            @Nullable String restarted,
            History changes,
            @Nullable Prediction prediction,
            @Nullable GroupReport group,
            @Nullable ForecastReport forecast) {
        this(
                version,
                stream,
                status,
                verdict,
                asOf,
                total,
                rate,
                silence,
                lateShare,
                restarted,
                changes,
                prediction,
                group,
                forecast,
                conclusionOf(status, verdict, prediction),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                null);
    }

    /** The report of a stream that is no consumer group, without a forecast. */
    public Report(
            int version,
            String stream,
            String status,
            String verdict,
            BigDecimal asOf,
            long total,
            @Nullable Double rate,
            double silence,
            double lateShare,
            @Nullable String restarted,
            History changes,
            @Nullable Prediction prediction) {
        this(
                version,
                stream,
                status,
                verdict,
                asOf,
                total,
                rate,
                silence,
                lateShare,
                restarted,
                changes,
                prediction,
                null,
                null);
    }

    /** The stream has gone silent, so its prediction describes the past. */
    public static final String IDLE = "idle";
    /** Most records are rejected as late, so the prediction misses most of the traffic. */
    public static final String LATE = "late";

    /** Far more requests fail at this moment than usually do. */
    public static final String FAILING = "failing";

    static final int VERSION = 1;

    /** The prediction, unless it no longer describes the stream. */
    public @Nullable Prediction current() {
        return status.equals(IDLE) || status.equals(LATE) ? null : prediction;
    }

    /** The same without its packed requests, which no reader of the API needs. */
    public Report withoutRequests() {
        return new Report(
                version,
                stream,
                status,
                verdict,
                asOf,
                total,
                rate,
                silence,
                lateShare,
                restarted,
                changes,
                prediction,
                group,
                forecast,
                conclusion,
                incidents,
                timeline,
                sources,
                remedies,
                null);
    }
}
