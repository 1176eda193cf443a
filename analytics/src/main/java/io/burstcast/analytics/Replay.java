package io.burstcast.analytics;

import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Runs given arrivals through a first-come-first-served queue that starts empty, and reports each one's wait.
 *
 * <p>The queue has a limited memory: backlog that has stood for that long without once clearing is dropped, which
 * gives the waits of a queue that started empty so long ago. In a batch, the first 64 arrivals beyond the number of
 * servers are served one by one and the rest in 64 groups, so the work per call is bounded. Not thread-safe.
 */
public final class Replay {
    private static final int PERIODS = 8;
    private static final int ONE_BY_ONE = 64;
    private static final int GROUPS = 64;

    private final @Nullable ServiceTime service;
    private final long period;
    private final RandomGenerator random;
    private final Waits waits;

    /** When each server is next free, in seconds from the origin, as a binary heap. */
    private final double[] free;

    /** The least backlog in each of the last periods, newest first. */
    private final double[] floors = new double[PERIODS];

    /** The start of the current period. */
    private long origin = Long.MIN_VALUE;

    private double now;
    private double carried = -1;

    /** Takes the waits of a replay. */
    @FunctionalInterface
    public interface Waits {
        /** That many arrivals waited so many seconds. */
        void accept(double seconds, long arrivals);
    }

    /**
     * An empty queue.
     *
     * @param service the distribution to draw service times from, or null to use those that arrivals carry
     * @param memoryNanos at least 1 µs; {@code Long.MAX_VALUE} never drops backlog
     */
    public Replay(@Nullable ServiceTime service, int servers, long memoryNanos, RandomGenerator random, Waits waits) {
        if (servers < 1 || memoryNanos < 1000) {
            throw new IllegalArgumentException("a replay needs a server and a memory of at least 1 us");
        }
        this.service = service;
        this.period = memoryNanos / PERIODS;
        this.random = random;
        this.waits = waits;
        this.free = new double[servers];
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
        if (service == null && carried < 0) {
            return;
        }
        if (Long.compareUnsigned(time - origin, period) >= 0) {
            advanceTo(time);
        }
        now = (time - origin) * 1e-9;
        floors[0] = Math.min(floors[0], Math.max(0, free[0] - now));
        int singly = Math.min(count, free.length + ONE_BY_ONE);
        for (int i = 0; i < singly; i++) {
            double start = Math.max(free[0], now);
            waits.accept(start - now, 1);
            occupy(start + (service == null ? carried : service.sample(random)));
        }
        if (count > singly) {
            serveInGroups(count - singly);
        }
    }

    private void occupy(double until) {
        int at = 0;
        for (int child = 1; child < free.length; child = 2 * at + 1) {
            child += child + 1 < free.length && free[child + 1] < free[child] ? 1 : 0;
            if (free[child] >= until) {
                break;
            }
            free[at] = free[child];
            at = child;
        }
        free[at] = until;
    }

    /** All servers are busy by now, so a group's work, a near-normal sum, delays each of them alike. */
    private void serveInGroups(int count) {
        double mean = service == null ? carried : service.mean();
        double scv = service == null ? 0 : service.scv();
        double delay = 0;
        for (int group = 0; group < Math.min(count, GROUPS); group++) {
            int size = count / GROUPS + (group < count % GROUPS ? 1 : 0);
            double spread = Math.log1p(scv / size);
            double work = size * mean * Math.exp(Math.sqrt(spread) * random.nextGaussian() - spread / 2) / free.length;
            waits.accept(Math.max(0, free[0] - now) + delay + work * (size - 1) / (2.0 * size), size);
            delay += work;
        }
        for (int i = 0; i < free.length; i++) {
            free[i] = Math.max(free[i], now) + delay;
        }
    }

    // By Lindley's recursion, the backlog of a queue that started empty at s is the true backlog less its minimum
    // since s.
    private void advanceTo(long time) {
        if (Long.compareUnsigned(time - origin, period * PERIODS) > 0 || origin == Long.MIN_VALUE) {
            Arrays.fill(free, 0);
            Arrays.fill(floors, 0);
            origin = time;
        }
        double seconds = period * 1e-9;
        for (; time - origin >= period; origin += period) {
            floors[0] = Math.min(floors[0], Math.max(0, free[0] - seconds));
            double stale = floors[0];
            for (double floor : floors) {
                stale = Math.min(stale, floor);
            }
            for (int i = 0; i < free.length; i++) {
                free[i] = Math.max(0, free[i] - seconds - stale);
            }
            for (int i = PERIODS - 1; i > 0; i--) {
                floors[i] = floors[i - 1] - stale;
            }
            floors[0] = free[0];
        }
    }

    /** The time that {@link #state} is relative to. */
    public long origin() {
        return origin;
    }

    /** With {@link #origin} and the random generator, all that {@link #resume} needs. Idle servers are 0. */
    public double[] state() {
        double[] state = Arrays.copyOf(floors, PERIODS + 1 + free.length);
        state[PERIODS] = carried;
        for (int i = 0; i < free.length; i++) {
            state[PERIODS + 1 + i] = free[i] > now ? free[i] : 0;
        }
        return state;
    }

    /** Continues exactly where a replay with the same settings was. */
    public void resume(long savedOrigin, double[] state) {
        if (state.length != PERIODS + 1 + free.length) {
            throw new IllegalArgumentException("the state is of a replay with another number of servers");
        }
        origin = savedOrigin;
        now = 0;
        System.arraycopy(state, 0, floors, 0, PERIODS);
        carried = state[PERIODS];
        System.arraycopy(state, PERIODS + 1, free, 0, free.length);
    }
}
