package io.burstcast.fitting;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.model.ServiceTime;
import org.jspecify.annotations.Nullable;

/**
 * What to predict for one stream.
 *
 * @param service the service time, or null for the times that arrivals carry or their response times show
 * @param target the limit on the wait or the response time to plan capacity for, if any
 */
public record ForecastSettings(
        ModelKind model,
        @Nullable ServiceTime service,
        PoolSettings pool,
        @Nullable Target target) {

    /** For a known number of servers. */
    public ForecastSettings(ModelKind model, @Nullable ServiceTime service, int servers, @Nullable Target target) {
        this(model, service, new PoolSettings(servers, null), target);
    }

    /** The servers that are given, or 1. */
    public int servers() {
        return ServerPool.of(pool).servers();
    }
}
