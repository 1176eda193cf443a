package io.burstcast.fitting.answer.whatif;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.traffic.Front;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.group.GroupWhatIf;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.Replays;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.internal.Require;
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
        @Nullable Double loss,
        Prediction.@Nullable Interval interval,
        Prediction.@Nullable Tokens tokens,
        @Nullable String change,
        @Nullable List<WhatIfAnswer> pools) {

    /** A {@link Prediction.Queue} without the distribution of its service time. */
    public record Queue(
            int servers,
            double serviceMean,
            double utilization,
            double horizon,
            boolean approximate,
            String routing,
            @Nullable Integer capacity,
            @Nullable Double timeout,
            int hosts) {}

    /** Throws an {@link IllegalArgumentException} unless the factor on the traffic is from 0.001 to 1,000. */
    public static void checkGrowth(double growth) {
        if (!(growth >= 0.001 && growth <= 1000)) {
            throw new IllegalArgumentException("growth must be a factor from 0.001 to 1000, not " + growth);
        }
    }

    /** The records of a consumer group keep to their partitions, unless a shared line or round-robin is asked for. */
    public static WhatIfAnswer of(
            Prediction now,
            @Nullable GroupReport group,
            PoolSettings pool,
            double serviceMean,
            double growth,
            @Nullable WhatIf more,
            @Nullable SplitRequests recent) {
        checkGrowth(growth);
        String change = more == null ? null : more.text();
        WhatIf.Scenario asked = new WhatIf.Scenario(
                ChosenQueue.of(now).withServiceMean(serviceMean).withPool(pool),
                growth,
                null,
                () -> recent == null || now.queue() == null ? null : Replays.of(recent, ChosenQueue.of(now)),
                null);
        asked = more == null ? asked : more.applyTo(asked);
        if (group == null || pool.routing() != Routing.RANDOM || asked.queue().routing() != Routing.RANDOM) {
            return of(now.model() == null ? now : predict(new QueuePredictor(now), asked, targetOf(now)), change);
        } else if (group.window() == null) {
            throw new IllegalArgumentException(
                    "too little is known of this group to try other consumers. " + now.verdict());
        }
        Require.that(asked.queue().shape() == null, "a consumer works on one record at a time");
        return of(GroupWhatIf.of(now, group.window(), asked.queue(), asked.growth()), change);
    }

    /** The prediction for a scenario, with what a target needs there. */
    public static Prediction predict(QueuePredictor predictor, WhatIf.Scenario asked, @Nullable Target target) {
        return predictor.replaying(asked.log()).whatIf(asked.queue(), asked.growth(), target, null);
    }

    static @Nullable Target targetOf(Prediction now) {
        return now.capacity() == null ? null : Target.parse(now.capacity().target());
    }

    /** The answer's part of a prediction. */
    public static WhatIfAnswer of(Prediction then, @Nullable String change) {
        Prediction.Queue queue = then.queue();
        return new WhatIfAnswer(
                then.status(),
                then.verdict(),
                then.reasons(),
                queue == null
                        ? null
                        : new Queue(
                                queue.servers(),
                                queue.serviceMean(),
                                queue.utilization(),
                                queue.horizon(),
                                queue.approximate(),
                                queue.routing(),
                                queue.capacity(),
                                queue.timeout(),
                                queue.hosts()),
                then.predicted(),
                then.mm1(),
                then.response(),
                then.capacity(),
                then.loss(),
                then.interval(),
                then.tokens(),
                change,
                null);
    }

    /** Where the scenario splits a source off, this with the answers for the usual pool alone and for the further one. */
    public WhatIfAnswer withPools(QueuePredictor predictor, WhatIf.Scenario asked) {
        LoggedRequests log = asked.log();
        Front.Apart apart = log == null ? null : log.front().apart();
        if (log == null || apart == null) {
            return this;
        }
        LoggedRequests joined = log.behind(new Front(
                log.front().limits(), log.front().first(), null, log.front().retries()));
        ChosenQueue further = PoolChanges.slots(asked.queue().withHosts(1), apart.servers());
        return new WhatIfAnswer(
                status,
                verdict,
                reasons,
                queue,
                predicted,
                mm1,
                response,
                capacity,
                loss,
                interval,
                tokens,
                change,
                List.of(
                        of(predict(predictor, asked.with(joined.scaled(apart.whose(), 0)), null), "the usual pool"),
                        of(
                                predict(
                                        predictor,
                                        asked.with(further)
                                                .with(joined.scaled(
                                                        apart.whose().negate(), 0)),
                                        null),
                                "the further pool")));
    }
}
