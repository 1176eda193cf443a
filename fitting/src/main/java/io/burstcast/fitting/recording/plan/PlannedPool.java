package io.burstcast.fitting.recording.plan;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.ReplayedWait;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.recording.RecordingReplay;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The traffic and the servers that a plan starts from.
 *
 * @param horizon as in {@link QueueSpec}
 * @param recording null unless the traffic is one recording. The plan then agrees with {@code analyze}
 * @param note what the reader should know about the traffic, or nothing
 */
public record PlannedPool(
        ArrivalProcess traffic,
        ChosenQueue queue,
        double horizon,
        PlanSources.@Nullable Recording recording,
        String note) {
    /** The replays of a recording together cover about this many arrivals, which makes their noise small. */
    private static final long REPLAYED_ARRIVALS = 200_000;

    private static final int MOST_REPLICAS = 16;

    @Nullable
    Prediction fitted() {
        return recording == null ? null : recording.prediction();
    }

    /** The findings with some number of servers, which include a replay's. There are none unless the traffic is one recording. */
    public List<Prediction.Reason> findingsWith(int servers) {
        if (recording == null) {
            return List.of();
        }
        Prediction fitted = recording.prediction();
        if (servers == queue.servers() || servers > ServerLimit.MOST) {
            return fitted.reasons();
        }
        ChosenQueue now = ChosenQueue.of(fitted);
        ChosenQueue other = now.sizedTo(servers);
        if (!isSolved()) {
            return List.of();
        }
        // The prediction for a pool that was resized covers only the end of the recording.
        boolean whole = now.inferred() == null || now.inferred().resized() == null;
        return new QueuePredictor(fitted, null, Effort.COMMAND)
                .whatIf(other, 1, null, whole ? replay(recording, other) : null)
                .reasons();
    }

    private ReplayedWait replay(PlanSources.Recording whole, ChosenQueue other) {
        int replicas = (int) Math.max(
                1,
                Math.min(MOST_REPLICAS, REPLAYED_ARRIVALS / whole.prediction().arrivals()));
        return RecordingReplay.of(
                        whole.arrivals(), traffic.rate(), service(), false, List.of(other.pool()), replicas, 0)
                .get(0);
    }

    public ServiceTime service() {
        return Objects.requireNonNull(queue.service());
    }

    /** The present, from which what-ifs start. */
    WhatIf.Scenario scenario(WhatIf.OtherArrivals files) {
        WhatIf.Scenario own = recording == null
                ? new WhatIf.Scenario(queue, 1)
                : recording.analysis().scenario(recording.stream(), files);
        return new WhatIf.Scenario(queue, 1, own.log(), own.single(), own.files());
    }

    /** Whether the present is predicted from a model, by a solver. */
    public boolean isSolved() {
        return recording == null || recording.analysis().predictor().isSolved(queue);
    }

    /** The question that a scenario puts to the engine. */
    QueuePredictor.Question question(WhatIf.Scenario asked) {
        Prediction fitted = fitted();
        QueuePredictor.Question usual = fitted == null
                ? new QueuePredictor.Question(
                        new ModelledTraffic(
                                traffic, Objects.requireNonNull(asked.queue().service()), horizon),
                        asked.queue().pool())
                : new QueuePredictor(fitted).replaying(asked.log()).question(asked.queue());
        return new QueuePredictor.Question(usual.traffic().busier(asked.growth()), usual.pool());
    }
}
