package io.burstcast.fitting.recording.plan;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.BlendedWait;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.Effort;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.track.ShadowQueue;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.model.ArrivalProcess;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The traffic and the servers that a plan starts from.
 *
 * @param recording null unless the traffic is one recording. The plan then agrees with {@code analyze}
 * @param note what the reader should know about the traffic, or nothing
 */
public record PlannedPool(
        ArrivalProcess traffic, QueueSpec queue, PlanSources.@Nullable Recording recording, String note) {
    /** The replays of a recording together cover about this many arrivals, which makes their noise small. */
    private static final long REPLAYED_ARRIVALS = 200_000;

    private static final int MOST_REPLICAS = 16;

    @Nullable
    Prediction fitted() {
        return recording == null ? null : recording.prediction();
    }

    /** The pool with some number of servers. There is no wait in a steady state that does not exist. */
    record Sized(
            Solution solution,
            @Nullable Wait waiting,
            @Nullable Wait response,
            @Nullable Double loss,
            double missProbability,
            Planner planner) {}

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
        ChosenQueue other = now.withPool(now.settings().resized(servers));
        // The prediction for a pool that was resized covers only the end of the recording.
        boolean whole = now.inferred() == null || now.inferred().resized() == null;
        return new QueuePredictor(fitted)
                .whatIf(other, 1, null, whole ? replay(recording, other) : null)
                .reasons();
    }

    private static Histogram replay(PlanSources.Recording recording, ChosenQueue queue) {
        Histogram waits = new Histogram();
        int replicas = (int) Math.max(
                1,
                Math.min(
                        MOST_REPLICAS,
                        REPLAYED_ARRIVALS / recording.prediction().arrivals()));
        TieSpreader spreader = new TieSpreader(
                new ShadowQueue(queue.service(), queue.settings(), Long.MAX_VALUE, replicas, 0, waits::add));
        recording.arrivals().accept(spreader);
        spreader.flush();
        return waits;
    }

    Sized with(int servers, Target target) {
        Prediction fitted = fitted();
        Solution solution = Effort.CHECKED.solve(queue.resized(servers), traffic);
        BlendedWait blend = new BlendedWait(fitted == null ? null : fitted.model(), traffic.rate());
        double miss = blend.missIn(solution, target);
        Planner planner = blend.planner(solution, target).checked();
        // The queue's service times are rounded, so only the prediction itself has every digit that analyze prints.
        if (fitted != null && servers == queue.servers()) {
            return new Sized(solution, fitted.predicted(), fitted.response(), fitted.loss(), miss, planner);
        }
        return new Sized(
                solution,
                solution.bounded() ? blend.waitIn(solution) : null,
                solution.bounded() ? blend.responseIn(solution) : null,
                queue.canLose() ? blend.lossIn(solution) : null,
                miss,
                planner);
    }
}
