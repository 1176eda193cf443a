package io.burstcast.fitting.pool.speed;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Polling;
import io.burstcast.fitting.GroupReport;
import org.jspecify.annotations.Nullable;

/** A consumer as a host of the engine. */
public final class ConsumerHosts {
    private ConsumerHosts() {}

    /** Without a style, it takes one record at a time. */
    public static Host of(GroupReport.@Nullable Style style, double speed) {
        return style == null || style.pollShare() == 0
                ? Host.inOrder(style == null ? 1 : style.threads(), speed)
                : new Host(
                        Host.ANY,
                        speed,
                        new Polling(style.pollShare(), style.pollLimit(), style.prefetch()),
                        QueueSpec.UNLIMITED,
                        QueueSpec.NO_TIMEOUT);
    }
}
