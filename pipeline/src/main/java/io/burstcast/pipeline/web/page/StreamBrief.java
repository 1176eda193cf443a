package io.burstcast.pipeline.web.page;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.pipeline.predict.Report;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A report without its model and series, which would make a list of thousands slow.
 *
 * @param risk from 1 up, the stream misses its target or is overloaded
 */
public record StreamBrief(
        String stream,
        String status,
        String verdict,
        Assessment.Conclusion conclusion,
        BigDecimal asOf,
        long total,
        @Nullable Double rate,
        @Nullable Double utilization,
        @Nullable Double risk,
        @JsonProperty("wait") @Nullable Wait predicted,
        @Nullable Wait replayed,
        @Nullable Wait mm1,
        @Nullable Wait response,
        @Nullable Double loss,
        Prediction.@Nullable Observed observed,
        Prediction.@Nullable Capacity capacity,
        @Nullable Change lastChange) {

    /** Streams without a prediction come last. */
    public static final Comparator<StreamBrief> RISKIEST_FIRST = Comparator.comparingDouble(
                    (StreamBrief brief) -> brief.risk == null ? 1 : -brief.risk)
            .thenComparing(StreamBrief::stream);

    /** About the p99 wait that random traffic meets on one server at 95% load. */
    private static final double TOLERATED_SERVICE_TIMES = 100;

    public static StreamBrief of(Report report) {
        Prediction prediction = report.current();
        Prediction.Queue queue = prediction == null ? null : prediction.queue();
        List<Change> changes = report.changes().recent();
        return new StreamBrief(
                report.stream(),
                report.status(),
                report.verdict(),
                report.conclusion(),
                report.asOf(),
                report.total(),
                report.rate(),
                queue == null ? null : queue.utilization(),
                risk(report),
                prediction == null ? null : prediction.predicted(),
                prediction == null ? null : prediction.replayed(),
                prediction == null ? null : prediction.mm1(),
                prediction == null ? null : prediction.response(),
                prediction == null ? null : prediction.loss(),
                prediction == null ? null : prediction.observed(),
                prediction == null ? null : prediction.capacity(),
                changes.isEmpty() ? null : changes.get(changes.size() - 1));
    }

    /** The same figure as the recording rule {@code stream:burstcast_risk:ratio}. */
    private static @Nullable Double risk(Report report) {
        Prediction prediction = report.current();
        GroupReport.State state = report.group() == null ? null : report.group().state();
        if (state == GroupReport.State.STOPPED || state == GroupReport.State.STUCK) {
            return 1.0;
        }
        Assessment.Conclusion conclusion = report.conclusion();
        Double ratio = conclusion.state() == Assessment.State.RECOVERED ? conclusion.recentRatio() : conclusion.ratio();
        Prediction.Queue queue = prediction == null ? null : prediction.queue();
        if (prediction == null || queue == null) {
            return ratio;
        }
        double standIn = prediction.predicted() == null
                ? 0
                : prediction.predicted().p99() / (TOLERATED_SERVICE_TIMES * queue.serviceMean());
        return Math.max(ratio == null ? standIn : ratio, queue.utilization());
    }
}
