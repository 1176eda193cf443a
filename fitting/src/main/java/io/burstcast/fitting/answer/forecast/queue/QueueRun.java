package io.burstcast.fitting.answer.forecast.queue;

/** Serves one path of traffic. An instance is reused from path to path, and is not thread-safe. */
interface QueueRun {
    /** The limit is on the wait, and may be infinite. */
    PathOutcome serve(int path, double limit);

    /** The wait that this share of the last path's served arrivals stayed under. */
    double quantile(double share);
}
