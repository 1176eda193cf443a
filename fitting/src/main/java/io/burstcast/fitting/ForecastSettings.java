package io.burstcast.fitting;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.model.ServiceTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to predict for one stream.
 *
 * @param service the service time, or null for the times that arrivals carry or their response times show
 * @param target the limit on the wait or the response time to plan capacity for, if any
 * @param caveats what the source of the arrivals says of them, which every verdict repeats
 */
public record ForecastSettings(
        ModelKind model,
        @Nullable ServiceTime service,
        PoolSettings pool,
        @Nullable Target target,
        List<Prediction.Reason> caveats) {
    /** Without caveats. */
    public ForecastSettings(
            ModelKind model, @Nullable ServiceTime service, PoolSettings pool, @Nullable Target target) {
        this(model, service, pool, target, List.of());
    }

    /** For a known number of servers. */
    public ForecastSettings(ModelKind model, @Nullable ServiceTime service, int servers, @Nullable Target target) {
        this(model, service, new PoolSettings(servers, null), target);
    }

    /** The servers that are given, or 1. */
    public int servers() {
        return ServerPool.of(pool).servers();
    }

    /** The same for arrivals whose source has these caveats, and has counted the servers. Servers that are given stay. */
    public ForecastSettings knowing(@Nullable Integer servers, List<Prediction.Reason> findings) {
        boolean open = servers != null && pool.servers() == null;
        return new ForecastSettings(
                model,
                service,
                open ? new PoolSettings(servers, pool.routing(), pool.capacity(), pool.timeout()) : pool,
                target,
                findings);
    }

    /** Whether the requests were made up from counts, on a pool that was assumed. They are then no evidence of the pool or its changes. */
    public boolean isReconstructed() {
        return caveats.stream().anyMatch(ReasonCode.RECONSTRUCTED::is);
    }
}
