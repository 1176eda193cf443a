package io.burstcast.analytics.engine.traffic;

/** Takes requests in the order of their arrival. */
@FunctionalInterface
public interface RequestSink {
    /**
     * Takes simultaneous requests.
     *
     * @param time seconds from the start
     * @param work the seconds that each takes, or NaN to have it drawn
     * @param source the number of their partition or stream
     */
    void arrive(double time, double work, int count, int source);
}
