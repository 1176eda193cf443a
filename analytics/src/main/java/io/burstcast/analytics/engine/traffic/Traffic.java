package io.burstcast.analytics.engine.traffic;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.model.ServiceTime;

/** Requests, in one of the forms in which they can be known. */
public sealed interface Traffic permits RecordedTraffic, ScalableTraffic {
    /** The seconds that a request takes alone, on a host of speed 1. */
    ServiceTime work();

    /** The lasting requests a second from each source. */
    double[] rates();

    /** The work offered to the pool's busiest host, over what it can do. */
    default double load(Pool pool) {
        return pool.loads(rates(), work().mean()).getMax();
    }
}
