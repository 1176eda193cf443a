package io.burstcast.analytics.engine.traffic;

/** Traffic that can grow.  */
public sealed interface ScalableTraffic extends Traffic
        permits ClosedTraffic, CountedTraffic, LoggedTraffic, ModelledTraffic {
    /** The same clients send so many times as much: bursts get higher, and last as long. */
    ScalableTraffic busier(double factor);
}
