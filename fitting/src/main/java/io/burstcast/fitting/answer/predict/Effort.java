package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.model.ArrivalProcess;

/** How much work goes into a queue that has no exact solution. */
public enum Effort {
    /** The approximation alone, which takes a millisecond or so. It is for live streams, and for grids of what-ifs. */
    QUICK,

    /** The approximation, corrected by brief simulations where they can do better. It is for commands. */
    CHECKED;

    public Solution solve(QueueSpec queue, ArrivalProcess arrivals) {
        Solution solution = queue.solve(arrivals);
        return this == CHECKED ? solution.checked() : solution;
    }

    public Planner applyTo(Planner planner) {
        return this == CHECKED ? planner.checked() : planner;
    }
}
