package io.burstcast.analytics.engine.traffic;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.model.ServiceTime;
import org.apache.commons.math3.util.MathArrays;

/**
 * A fixed number of users, each of whom sends a request, waits for its answer, and pauses for so many seconds. Slow servers slow them.
 *
 * @param rates those that were observed, which another pool would change
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record ClosedTraffic(double users, double pause, ServiceTime work, double[] rates) implements ScalableTraffic {
    /** Users who wait for their answers can fill a pool, and never overload it. */
    private static final double FULL = 0.999;

    /** More users. */
    @Override
    public ClosedTraffic busier(double factor) {
        return new ClosedTraffic(users * factor, pause, work, MathArrays.scale(factor, rates));
    }

    /** That which they would offer if nobody waited. */
    @Override
    public double load(Pool pool) {
        return Math.min(
                FULL,
                pool.loads(new double[] {users / (pause + work.mean())}, work.mean())
                        .getMax());
    }
}
