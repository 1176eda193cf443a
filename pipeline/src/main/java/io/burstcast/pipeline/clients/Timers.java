package io.burstcast.pipeline.clients;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/** Threads for the checks that run beside the clients. */
public final class Timers {
    private Timers() {}

    /** One thread, which does not keep the process alive. */
    public static ScheduledExecutorService daemon(String name) {
        return daemons(name, 1);
    }

    /** So many of them. */
    public static ScheduledExecutorService daemons(String name, int threads) {
        return Executors.newScheduledThreadPool(threads, work -> {
            Thread thread = new Thread(work, "burstcast-" + name);
            thread.setDaemon(true);
            return thread;
        });
    }
}
