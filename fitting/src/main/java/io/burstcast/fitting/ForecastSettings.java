package io.burstcast.fitting;

import io.burstcast.analytics.Target;
import io.burstcast.model.ServiceTime;
import org.jspecify.annotations.Nullable;

/**
 * What to predict for one stream.
 *
 * @param service the service time, or null for the times that arrivals carry
 * @param target the limit on the wait to plan capacity for, if any
 */
public record ForecastSettings(
        ModelKind model,
        @Nullable ServiceTime service,
        int servers,
        @Nullable Target target) {
    static final int MAX_SERVERS = 1000;

    /** Checks the number of servers. */
    public ForecastSettings {
        checkServers(servers);
    }

    static void checkServers(int servers) {
        if (servers < 1 || servers > MAX_SERVERS) {
            throw new IllegalArgumentException("servers must be from 1 to " + MAX_SERVERS + ", not " + servers);
        }
    }
}
