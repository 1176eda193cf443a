package io.burstcast.cli.rig;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;

/**
 * Ports for servers that start later, or die and start again. They lie below the range from which the system gives ports to
 * other sockets, and are handed out in turn, so none is taken while its server is down.
 */
public final class Ports {
    private static final int FIRST = 20_000;
    private static final int COUNT = 10_000;

    /** Builds that run at the same time start far apart, or where {@code -Dports.from} says. */
    private static long turn =
            Long.getLong("ports.from", FIRST + ProcessHandle.current().pid() * 997) - FIRST;

    private Ports() {}

    public static synchronized int next() throws IOException {
        for (int tries = 1; ; tries++) {
            int port = FIRST + (int) (turn++ % COUNT);
            try (ServerSocket free = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return free.getLocalPort();
            } catch (BindException taken) {
                if (tries == COUNT) {
                    throw taken;
                }
            }
        }
    }
}
