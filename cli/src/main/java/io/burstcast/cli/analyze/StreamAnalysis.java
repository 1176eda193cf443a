package io.burstcast.cli.analyze;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Analysis;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.recording.PeakHour;
import io.burstcast.fitting.recording.Survey;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What {@code analyze} found for one stream.
 *
 * @param span from the first stamp to the last, before any spreading of ties
 * @param utilizations those of the predictions, or empty if the service time stands as it is
 * @param loadsAssumed whether they are the usual ones, because no service time is known
 * @param tried the first prediction on other numbers of servers
 * @param changed the same under each what-if
 * @param survey kept only for a long stream, of which a report would be slow to make another
 */
record StreamAnalysis(
        String name,
        long arrivals,
        double span,
        List<Double> utilizations,
        boolean loadsAssumed,
        Analysis analysis,
        @Nullable Survey survey,
        @Nullable SplitRequests requests,
        @Nullable LoggedRequests log,
        List<Prediction> tried,
        Map<String, Prediction> changed,
        List<WhatIfAnswer> whatIfs,

        Prediction.@Nullable Observed observed,
        Assessment assessment,
        @Nullable PeakHour peakHour) {
    /** The first prediction. All have the same traffic and model. */
    Prediction first() {
        return analysis.predictions().get(0);
    }

    Json toJson() {
        List<AtLoad> loads = new ArrayList<>();
        for (Prediction each :
                Stream.concat(analysis.predictions().stream(), tried.stream()).toList()) {
            Prediction.Queue queue = each.queue();
            if (queue != null) {
                loads.add(new AtLoad(
                        loads.size() >= utilizations.size() ? queue.utilization() : utilizations.get(loads.size()),
                        each.status(),
                        each.verdict(),
                        each.reasons(),
                        queue,
                        each.predicted(),
                        each.response(),
                        each.interval(),
                        each.replayed(),
                        each.mm1(),
                        each.capacity(),
                        each.loss(),
                        each.replayedLoss(),
                        each.tokens()));
            }
        }
        Prediction first = first();
        return new Json(
                name,
                assessment.conclusion(),
                assessment.incidents(),
                peakHour,
                arrivals,
                span,
                first.rate(),
                first.status(),
                first.verdict(),
                first.reasons(),
                first.arrivalsNeeded(),
                loadsAssumed,
                observed,
                loads,
                whatIfs,
                assessment.sources(),
                assessment.remedies(),
                analysis.changes(),
                assessment.timeline(),
                first.traffic(),
                first.model());
    }

    /** The parts of the predictions that do not depend on the load appear once. */
    record Json(
            String stream,
            Assessment.Conclusion conclusion,
            List<Assessment.Incident> incidents,
            @Nullable PeakHour peakHour,
            long arrivals,
            double span,
            @Nullable Double rate,
            Prediction.Status status,
            String verdict,
            List<Prediction.Reason> reasons,
            long arrivalsNeeded,
            boolean loadsAssumed,
            Prediction.@Nullable Observed observed,
            List<AtLoad> predictions,
            List<WhatIfAnswer> whatIfs,
            List<Assessment.Source> sources,
            List<Assessment.Remedy> remedies,
            List<Change> changes,
            List<Assessment.Point> timeline,
            Prediction.@Nullable Traffic traffic,
            Prediction.@Nullable Model model) {}

    record AtLoad(
            double utilization,
            Prediction.Status status,
            String verdict,
            List<Prediction.Reason> reasons,
            Prediction.Queue queue,
            @JsonProperty("wait") @Nullable Wait predicted,
            @Nullable Wait response,
            Prediction.@Nullable Interval interval,
            @Nullable Wait replayed,
            @Nullable Wait mm1,
            Prediction.@Nullable Capacity capacity,
            @Nullable Double loss,
            @Nullable Double replayedLoss,
            Prediction.@Nullable Tokens tokens) {}
}
