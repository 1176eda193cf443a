package io.burstcast.analytics.engine.traffic;

/** Traffic that can grow. Single requests cannot, since nothing says when the further ones would come. */
public sealed interface ScalableTraffic extends Traffic permits CountedTraffic, ModelledTraffic {
    /** The same clients send so many times as much: bursts get higher, and last as long. */
    ScalableTraffic busier(double factor);
}
