package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.QueueSpec;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * A first-come first-served line with its servers. Nobody overtakes, so an arrival's fate is known as it comes: it is
 * served when the first server is free, unless the line is full or that is further off than its timeout.
 */
final class ServerLine {
    /** What {@link #join} returns for an arrival that finds no room. */
    static final double TURNED_AWAY = -1;

    /** What {@link #join} returns for an arrival that will leave unserved. */
    static final double TIMES_OUT = -2;

    /** When each server is next free, as a binary heap. */
    private final double[] free;

    private final int places;
    private final double timeout;

    // When those who wait will start, and when those who will not start will give up. Only a capacity needs them.
    private final TimeQueue starts = new TimeQueue();
    private final TimeQueue departures = new TimeQueue();

    /** The capacity counts those in service, and may be {@link QueueSpec#UNLIMITED}. */
    ServerLine(int servers, int capacity, double timeout) {
        this.free = new double[servers];
        this.places = capacity == QueueSpec.UNLIMITED ? capacity : capacity - servers;
        this.timeout = timeout;
    }

    /** The wait of an arrival, which {@link #serve} must follow, or a negative code for one that is lost. */
    double join(double now) {
        double wait = free[0] - now;
        if (wait <= 0) {
            return 0;
        }
        if (places != QueueSpec.UNLIMITED) {
            if (isFull(now)) {
                return TURNED_AWAY;
            }
            if (wait > timeout) {
                departures.add(now + timeout);
            } else {
                starts.add(free[0]);
            }
        }
        return wait > timeout ? TIMES_OUT : wait;
    }

    /** Whether an arrival would find no room. */
    boolean isFull(double now) {
        return free[0] > now && starts.countAfter(now) + departures.countAfter(now) >= places;
    }

    /** Gives the first free server to the arrival that has just joined. */
    void serve(double now, double seconds) {
        double until = (free[0] > now ? free[0] : now) + seconds;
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

    /** The time until a server is free. */
    double backlog(double now) {
        return Math.max(0, free[0] - now);
    }

    /** Empties the line. */
    void clear() {
        Arrays.fill(free, 0);
        starts.clear();
        departures.clear();
    }

    /** Keeps every server busy for so much longer. */
    void delay(double now, double seconds) {
        Arrays.setAll(free, i -> Math.max(free[i], now) + seconds);
    }

    /** Sets the clock back by {@code seconds}, and drops {@code dropped} seconds of each server's backlog. */
    void rewind(double seconds, double dropped) {
        Arrays.setAll(free, i -> Math.max(0, free[i] - seconds - dropped));
        starts.subtract(seconds + dropped);
        departures.subtract(seconds);
    }

    /** The servers, of which idle ones are 0. With a capacity, the two lists of those who wait follow. */
    void save(double now, DoubleStream.Builder state) {
        Arrays.stream(free).forEach(time -> state.add(time > now ? time : 0));
        if (places != QueueSpec.UNLIMITED) {
            starts.save(now, state);
            departures.save(now, state);
        }
    }

    /** Reads what {@link #save} wrote. */
    void resume(DoubleBuffer state) {
        state.get(free);
        if (places != QueueSpec.UNLIMITED) {
            starts.resume(state);
            departures.resume(state);
        }
    }
}
