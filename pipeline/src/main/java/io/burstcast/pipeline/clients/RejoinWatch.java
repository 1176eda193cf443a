package io.burstcast.pipeline.clients;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;

/**
 * Bounds the time for which a stream thread stays out of its group. A thread that has lost its tasks polls without waiting until it
 * has rejoined. If that happens while the broker is away, it spins on a whole core, and it has been seen never to rejoin once the
 * broker is back. A new thread has a new consumer, which joins as at any start.
 */
public final class RejoinWatch {
    /** Longer than a rebalance in which a dead member's session has to run out. */
    static final Duration PATIENCE = Duration.ofSeconds(45);

    /** Long enough for a request and its answer within one poll, and no delay to the rebalance. */
    static final Duration LEAST_WAIT = Duration.ofMillis(50);

    private boolean outside;
    private long since;

    /** The thread must be replaced. It is no sign of a fault that would come back. */
    public static final class Overdue extends KafkaException {
        private static final long serialVersionUID = 1;

        Overdue() {
            super("it has not rejoined its group within " + PATIENCE.toSeconds() + " s");
        }
    }

    /**
     * The time to wait in a poll for which Streams asked for {@code timeout}.
     *
     * @throws Overdue once the thread has been polling in vain for too long
     */
    Duration timeout(Duration timeout, BooleanSupplier assigned, long nanos) {
        if (!timeout.isZero() || assigned.getAsBoolean()) {
            outside = false;
            return timeout;
        }
        since = outside ? since : nanos;
        outside = true;
        if (nanos - since > PATIENCE.toNanos()) {
            throw new Overdue();
        }
        return LEAST_WAIT;
    }
}
