package io.burstcast.analytics.engine.approximation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.analytics.solver.SingleLine;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.internal.Cancellation;

/** Picks the solver or the approximation for a queue that is stable or has a horizon. */
public final class SolvedQueues {
    private SolvedQueues() {}

    /** The figures, which are exact where {@link #isExact} says so. */
    public static ModelOutcome solve(QueueSpec queue, ArrivalProcess arrivals) {
        Cancellation.check();
        if (!hasOneLine(queue)) {
            return new SeparateLines(queue, arrivals);
        }
        return isExact(queue, arrivals)
                ? new SingleLine(queue, arrivals)
                : new GeneralPool(queue, arrivals, Tuning.FITTED);
    }

    public static boolean isExact(QueueSpec queue, ArrivalProcess arrivals) {
        return hasOneLine(queue)
                ? SingleLine.solves(queue, arrivals.phases(), arrivals.maxBatch())
                : SeparateLines.isExact(queue, arrivals);
    }

    private static boolean hasOneLine(QueueSpec queue) {
        return queue.routing() == Routing.SHARED || queue.servers() == 1;
    }
}
