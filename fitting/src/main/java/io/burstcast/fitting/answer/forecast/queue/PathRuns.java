package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.fitting.traffic.future.TrafficPaths;
import org.jspecify.annotations.Nullable;

/** Serves the paths of one stretch on one kind of queue. */
public interface PathRuns {
    /** A pool suffices if at most this many paths, a tenth, miss the goal. */
    int TOLERATED = TrafficPaths.PATHS / 10;

    /** The limit is on the wait, and may be infinite. */
    PathOutcome[] serveAll(double limit);

    /** The wait that this share of a path's served arrivals stay under. */
    double quantile(int path, double share);

    /**
     * The fewest servers that suffice for a goal, or null if no pool does.
     *
     * @param outcomes those of the present pool
     */
    @Nullable
    Integer serversFor(WaitGoal goal, PathOutcome[] outcomes);
}
