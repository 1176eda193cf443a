package io.burstcast.fitting;

import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.model.ServiceTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * How one stream is followed.
 *
 * @param windowNanos how far back the summary reaches
 * @param stepNanos how often traffic is examined for a change of burstiness
 * @param service the service time of the shadow queue, or null for the times that arrivals carry
 * @param pool the servers of the shadow queue, and what need not be inferred
 * @param zone whose clock the daily and weekly cycle follows
 * @param reconstructed {@linkplain ForecastSettings#isReconstructed() if so}, no resize that the requests seem to show shortens the window
 */
public record TrackerSettings(
        long windowNanos,
        long stepNanos,
        @Nullable ServiceTime service,
        PoolSettings pool,
        ZoneId zone,
        boolean reconstructed) {
    /** Checks the ranges. */
    public TrackerSettings {
        if (stepNanos < 1_000_000) {
            throw new IllegalArgumentException("the step must be at least 1 ms");
        }
        if (windowNanos < stepNanos) {
            throw new IllegalArgumentException("the window must be at least as long as the step");
        }
    }

    /** For real requests. */
    public TrackerSettings(
            long windowNanos, long stepNanos, @Nullable ServiceTime service, PoolSettings pool, ZoneId zone) {
        this(windowNanos, stepNanos, service, pool, zone, false);
    }

    /** With a cycle that follows UTC. */
    public TrackerSettings(long windowNanos, long stepNanos, @Nullable ServiceTime service, PoolSettings pool) {
        this(windowNanos, stepNanos, service, pool, ZoneOffset.UTC);
    }

    /** For a known number of servers. */
    public TrackerSettings(long windowNanos, long stepNanos, @Nullable ServiceTime service, int servers) {
        this(windowNanos, stepNanos, service, new PoolSettings(servers, null));
    }

    /** The servers that are given, or 1. */
    public int servers() {
        return ServerPool.of(pool).servers();
    }
}
