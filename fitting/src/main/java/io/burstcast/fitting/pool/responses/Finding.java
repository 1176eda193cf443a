package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.PoolShape;
import org.jspecify.annotations.Nullable;

/**
 * What a stretch of requests says of the pool that served them.
 *
 * @param pool the likeliest, which is {@link ServerPool#AMPLE} where nobody is seen to wait
 * @param fewest the fewest servers that remain possible
 * @param most the most that do
 * @param routingSure whether no other routing remains possible
 * @param method how the service times follow from the log
 * @param misfit why even that pool does not explain the log, if it does not
 * @param shape null for equal, independent workers, unless the log names their hosts
 */
public record Finding(
        ServerPool pool,
        int fewest,
        int most,
        boolean routingSure,
        Method method,
        @Nullable Misfit misfit,
        @Nullable PoolShape shape) {
    private static final int REQUESTS_PER_SERVER = 20;

    /** Where service times and waits come from. Stored state holds these by name. */
    public enum Method {
        /** Each request's start follows from the ends of those before it. */
        RECOVERED,
        /** Their distribution is that of a replay with the observed mean. */
        CALIBRATED,
        /** The log allows no inference. */
        NONE
    }

    public Finding(ServerPool pool, int fewest, int most, boolean routingSure, Method method, @Nullable Misfit misfit) {
        this(pool, fewest, most, routingSure, method, misfit, null);
    }

    public Finding withMisfit(@Nullable Misfit other) {
        return new Finding(pool, fewest, most, routingSure, method, other, shape);
    }

    public Finding withShape(@Nullable PoolShape other) {
        return new Finding(pool, fewest, most, routingSure, method, misfit, other);
    }

    /** Whether both explain their requests, and no number of servers is possible under both. */
    public boolean excludes(Finding other) {
        if (shape != null || other.shape != null) {
            return shape != null && other.shape != null && shape.hosts() != other.shape.hosts();
        }
        // A calibrated range misses the true size about one time in twenty, which would soon happen to a live stream.
        int margin = method == Method.CALIBRATED ? 1 + Math.min(fewest, other.fewest) / 8 : 0;
        return misfit == null
                && other.misfit == null
                && (isAbove((long) other.most + margin) || other.isAbove((long) most + margin));
    }

    /** Whether the pool clearly has more servers than these, or fewer. */
    public boolean rulesOut(int servers) {
        return isAbove(servers) || servers - pool.withServers(servers).slack() > most;
    }

    private boolean isAbove(long servers) {
        return fewest - pool.withServers(fewest).slack() > servers;
    }

    /**
     * The fewest requests that can show a pool like this. A stretch lacks the company of its first and last requests, so it must
     * last many service times, which is many requests for each server.
     */
    public int fewestRequests() {
        return Math.max(QueueInference.FEWEST_REQUESTS, REQUESTS_PER_SERVER * fewest);
    }
}
