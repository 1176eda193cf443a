package io.burstcast.fitting.recording;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.Predictor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The answer to a what-if question: a prediction without the traffic and the model, which stay as they were. */
public record WhatIfAnswer(
        Prediction.Status status,
        String verdict,
        List<Prediction.Reason> reasons,
        @Nullable Queue queue,
        @JsonProperty("wait") @Nullable Wait predicted,
        @Nullable Wait mm1,
        @Nullable Wait response,
        Prediction.@Nullable Capacity capacity,
        @Nullable Double loss) {

    /** A {@link Prediction.Queue} without the distribution of its service time. */
    public record Queue(
            int servers,
            double serviceMean,
            double utilization,
            double horizon,
            boolean approximate,
            String routing,
            @Nullable Integer capacity,
            @Nullable Double timeout) {}

    public static WhatIfAnswer of(Prediction now, PoolSettings pool, double serviceMean, double growth) {
        Prediction then = Predictor.whatIf(now, pool, serviceMean, growth);
        Prediction.Queue queue = then.queue();
        return new WhatIfAnswer(
                then.status(),
                then.verdict(),
                then.reasons(),
                queue == null
                        ? null
                        : new Queue(
                                queue.servers(),
                                serviceMean,
                                queue.utilization(),
                                queue.horizon(),
                                queue.approximate(),
                                queue.routing(),
                                queue.capacity(),
                                queue.timeout()),
                then.predicted(),
                then.mm1(),
                then.response(),
                then.capacity(),
                then.loss());
    }
}
