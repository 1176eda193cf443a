package io.burstcast.analytics;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.simulation.Fates;
import io.burstcast.analytics.engine.simulation.InOrderHost;
import io.burstcast.analytics.engine.simulation.InOrderSimulator;
import io.burstcast.model.ServiceTime;
import java.nio.BufferUnderflowException;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs given arrivals through a first-come-first-served queue that starts empty, and reports each one's wait.
 *
 * <p>The queue has a limited memory: backlog that has stood for that long without once clearing is dropped, which
 * gives the waits of a queue that started empty so long ago. In a batch, the first 64 arrivals beyond the number of
 * servers are served one by one and the rest in 64 groups, so the work per call is bounded. Not thread-safe.
 */
public final class Replay {
    private static final int PERIODS = InOrderHost.PERIODS;
    private static final String OTHER_STATE =
            "the state is of a replay with another number of servers, routing or capacity";

    private final boolean needsOwnService;
    private final long period;
    private final InOrderSimulator pool;
    private final List<InOrderHost> lines;

    /** The start of the current period. */
    private long origin = Long.MIN_VALUE;

    private double now;
    private double carried = -1;

    /** Takes the waits of a replay. */
    @FunctionalInterface
    public interface Waits {
        /** That many arrivals waited so many seconds. */
        void accept(double seconds, long arrivals);

        /** That many arrivals found no room, or will leave unserved at their timeout. They have no wait. */
        default void lost(long arrivals) {}
    }

    /**
     * An empty queue whose servers share one line.
     *
     * @param service the distribution to draw service times from, or null to use those that arrivals carry
     * @param memoryNanos at least 1 µs; {@code Long.MAX_VALUE} never drops backlog
     */
    public Replay(@Nullable ServiceTime service, int servers, long memoryNanos, RandomGenerator random, Waits waits) {
        this(service, servers, Routing.SHARED, memoryNanos, random, waits);
    }

    /** An empty queue with the given routing. With a line at each server, each line has its own memory. */
    public Replay(
            @Nullable ServiceTime service,
            int servers,
            Routing routing,
            long memoryNanos,
            RandomGenerator random,
            Waits waits) {
        this(service, servers, routing, QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT, memoryNanos, random, waits);
    }

    /** An empty queue with a capacity and a timeout as in {@link QueueSpec}. A line that loses arrivals keeps its backlog. */
    public Replay(
            @Nullable ServiceTime service,
            int servers,
            Routing routing,
            int capacity,
            double timeout,
            long memoryNanos,
            RandomGenerator random,
            Waits waits) {
        if (servers < 1 || memoryNanos < 1000) {
            throw new IllegalArgumentException("a replay needs a server and a memory of at least 1 us");
        }
        QueueSpec.checkLimits(servers, routing, capacity, timeout);
        this.needsOwnService = service == null;
        this.period = memoryNanos / PERIODS;
        this.pool = new InOrderSimulator(Pool.of(servers, routing, capacity, timeout), service, random, new Fates() {
            @Override
            public void served(double arrival, double wait, double response, int count, int source) {
                waits.accept(wait, count);
            }

            @Override
            public void lost(double arrival, double stay, int count, int source) {
                waits.lost(count);
            }
        });
        this.lines = pool.lines();
    }

    /**
     * Takes simultaneous arrivals, no earlier than those before.
     *
     * @param time in nanoseconds
     * @param ownService their service time in seconds, or NaN. If it is needed and missing, the last one seen stands
     *     in; arrivals before any was seen are left out
     */
    public void accept(long time, double ownService, int count) {
        carried = ownService >= 0 ? ownService : carried;
        if (needsOwnService && carried < 0) {
            return;
        }
        if (Long.compareUnsigned(time - origin, period) >= 0) {
            advanceTo(time);
        }
        now = (time - origin) * 1e-9;
        pool.arrive(now, needsOwnService ? carried : Double.NaN, count, 0);
    }

    private void advanceTo(long time) {
        if (Long.compareUnsigned(time - origin, period * PERIODS) > 0 || origin == Long.MIN_VALUE) {
            pool.drain();
            origin = time;
        }
        for (; time - origin >= period; origin += period) {
            for (InOrderHost line : lines) {
                line.endPeriod(period * 1e-9);
            }
        }
    }

    /** The wait of an arrival at a time no earlier than the last, as a mean over the lines. The queue does not change. */
    public double backlog(long time) {
        return origin == Long.MIN_VALUE
                ? 0
                : lines.stream()
                                .mapToDouble(line -> line.backlog((time - origin) * 1e-9))
                                .sum()
                        / lines.size();
    }

    /** The time that {@link #state} is relative to. */
    public long origin() {
        return origin;
    }

    /** With {@link #origin} and the random generator, all that {@link #resume} needs. Idle servers are 0. */
    public double[] state() {
        DoubleStream.Builder state = DoubleStream.builder();
        for (int i = 0; i < lines.size(); i++) {
            // The first line also holds the last service time seen, and the others whose turn it is.
            lines.get(i).save(now, i == 0 ? carried : pool.turn(), state);
        }
        return state.build().toArray();
    }

    /** Continues exactly where a replay with the same settings was. */
    public void resume(long savedOrigin, double[] state) {
        DoubleBuffer rest = DoubleBuffer.wrap(state);
        try {
            carried = lines.get(0).resume(rest);
            for (int i = 1; i < lines.size(); i++) {
                pool.resumeAt((int) lines.get(i).resume(rest));
            }
        } catch (BufferUnderflowException tooShort) {
            throw new IllegalArgumentException(OTHER_STATE, tooShort);
        }
        if (rest.hasRemaining()) {
            throw new IllegalArgumentException(OTHER_STATE);
        }
        origin = savedOrigin;
        now = 0;
    }
}
