package io.burstcast.pipeline.predict;

import io.burstcast.fitting.ForecastReport;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.pipeline.summarise.History;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one stream: the value on the predictions topic, and the source of its metrics and API replies.
 *
 * @param status a {@link Prediction.Status}'s label, or {@link #IDLE} or {@link #LATE}, or a group's state if that is stopped, stuck, absent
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
        @Nullable ForecastReport forecast) {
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

    static final int VERSION = 1;

    /** The prediction, unless it no longer describes the stream. */
    public @Nullable Prediction current() {
        return status.equals(IDLE) || status.equals(LATE) ? null : prediction;
    }
}
