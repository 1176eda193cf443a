package io.burstcast.fitting.plan;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.predict.BlendedWait;
import io.burstcast.fitting.predict.Effort;
import io.burstcast.model.ArrivalProcess;
import org.jspecify.annotations.Nullable;

/**
 * The traffic and the servers that a plan starts from.
 *
 * @param fitted the prediction, if the traffic is one recording. The plan then agrees with {@code analyze}
 * @param note what the reader should know about the traffic, or nothing
 */
public record PlannedPool(
        ArrivalProcess traffic, QueueSpec queue, @Nullable Prediction fitted, String note) {

    /** The pool with some number of servers. There is no wait in a steady state that does not exist. */
    record Sized(
            Solution solution,
            @Nullable Wait waiting,
            @Nullable Wait response,
            @Nullable Double loss,
            double missProbability,
            Planner planner) {}

    Sized with(int servers, Target target) {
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
