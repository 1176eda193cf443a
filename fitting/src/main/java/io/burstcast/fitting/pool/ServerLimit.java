package io.burstcast.fitting.pool;

/** The size of the largest pool that a prediction is made for. */
public final class ServerLimit {
    /** A solution's cost and a shadow queue's stored state both grow with the servers, and a live step has milliseconds. */
    public static final int MOST = 1000;

    private ServerLimit() {}

    /** Throws an {@link IllegalArgumentException} unless there are from 1 to {@link #MOST} servers. */
    public static void check(int servers) {
        if (servers < 1 || servers > MOST) {
            throw new IllegalArgumentException("servers must be from 1 to " + MOST + ", not " + servers);
        }
    }
}
