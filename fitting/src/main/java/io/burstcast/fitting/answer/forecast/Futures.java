package io.burstcast.fitting.answer.forecast;

import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.Traffic;
import java.util.function.IntFunction;

/** The {@link TrafficPaths} of one stretch, ready to be served by the present pool or by another. */
public interface Futures {
    Pool present();

    /** The length of the stretch. */
    double seconds();

    /** Any traffic with the work and the lasting rate of these futures, by which a pool counts as overloaded. */
    Traffic lasting();

    /** Takes the number of a path to what it meets in this pool, starting from the present backlog. */
    IntFunction<FiniteOutcome> in(Pool pool);
}
