package io.burstcast.model.internal;

import java.util.concurrent.CancellationException;

/** Lets an interrupt end a long computation. Every loop that can run for more than a moment checks here. */
public final class Cancellation {
    private Cancellation() {}

    /**
     * Leaves the thread's flag set, so that each enclosing computation ends too.
     *
     * @throws CancellationException if the thread is interrupted
     */
    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the computation was cancelled");
        }
    }
}
