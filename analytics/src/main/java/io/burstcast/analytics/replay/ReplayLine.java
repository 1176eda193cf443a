package io.burstcast.analytics.replay;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Replay;
import io.burstcast.model.ServiceTime;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** One line of a {@link Replay}, with its limited memory. Times are seconds from the start of the current period. */
public final class ReplayLine {
    /** The replay's memory is kept as this many periods. */
    public static final int PERIODS = 8;

    private static final int ONE_BY_ONE = 64;
    private static final int GROUPS = 64;

    private final @Nullable ServiceTime service;
    private final int servers;
    private final double timeout;
    private final int mostSingly;
    private final RandomGenerator random;
    private final Replay.Waits waits;
    private final ServerLine line;

    /** The least backlog in each of the last periods, newest first. */
    private final double[] floors = new double[PERIODS];

    public ReplayLine(
            @Nullable ServiceTime service,
            int servers,
            int capacity,
            double timeout,
            RandomGenerator random,
            Replay.Waits waits) {
        this.service = service;
        this.servers = servers;
        this.timeout = timeout;
        this.mostSingly = (capacity == QueueSpec.UNLIMITED ? servers : 2 * capacity) + ONE_BY_ONE;
        this.random = random;
        this.waits = waits;
        this.line = new ServerLine(servers, capacity, timeout);
    }

    /** Takes simultaneous arrivals. Each needs {@code carried} seconds, unless the line draws its service times. */
    public void accept(double now, double carried, int count) {
        floors[0] = Math.min(floors[0], line.backlog(now));
        int singly = Math.min(count, mostSingly);
        for (int i = 0; i < singly; i++) {
            double wait = line.join(now);
            if (wait == ServerLine.TURNED_AWAY) {
                lose(count - i);
                return;
            } else if (wait == ServerLine.TIMES_OUT) {
                lose(1);
            } else {
                waits.accept(wait, 1);
                line.serve(now, service == null ? carried : service.sample(random));
            }
        }
        if (count > singly) {
            serveInGroups(now, carried, count - singly);
        }
    }

    /** A line that has reached its limit would have done so from an empty start too, so it keeps its backlog. */
    private void lose(int count) {
        floors[0] = 0;
        waits.lost(count);
    }

    /** All servers are busy by now, so a group's work, a near-normal sum, delays each of them alike. */
    private void serveInGroups(double now, double carried, int count) {
        double mean = service == null ? carried : service.mean();
        double scv = service == null ? 0 : service.scv();
        double backlog = line.backlog(now);
        // The cast saturates, and so lets everyone in when the timeout is infinite or the service takes no time.
        int served = backlog > timeout
                ? 0
                : Math.min(count - 1, (int) ((timeout - backlog) * servers / Math.max(mean, Double.MIN_NORMAL))) + 1;
        double delay = 0;
        for (int group = 0; group < Math.min(served, GROUPS); group++) {
            int size = served / GROUPS + (group < served % GROUPS ? 1 : 0);
            double spread = Math.log1p(scv / size);
            double work = size * mean * Math.exp(Math.sqrt(spread) * random.nextGaussian() - spread / 2) / servers;
            waits.accept(Math.min(timeout, backlog + delay + work * (size - 1) / (2.0 * size)), size);
            delay += work;
        }
        line.delay(now, delay);
        if (served < count) {
            lose(count - served);
        }
    }

    /** Empties the line. */
    public void clear() {
        line.clear();
        Arrays.fill(floors, 0);
    }

    /**
     * Ends a period of so many seconds, and drops the backlog that has stood for the whole memory. By Lindley's recursion,
     * the backlog of a queue that started empty at s is the true backlog less its minimum since s.
     */
    public void endPeriod(double seconds) {
        floors[0] = Math.min(floors[0], line.backlog(seconds));
        double stale = floors[0];
        for (double floor : floors) {
            stale = Math.min(stale, floor);
        }
        line.rewind(seconds, stale);
        for (int i = PERIODS - 1; i > 0; i--) {
            floors[i] = floors[i - 1] - stale;
        }
        floors[0] = line.backlog(0);
    }

    /** Writes the floors, one value of the replay's own, and the line. */
    public void save(double now, double extra, DoubleStream.Builder state) {
        Arrays.stream(floors).forEach(state);
        state.add(extra);
        line.save(now, state);
    }

    /** Reads what {@link #save} wrote, and returns the replay's value. */
    public double resume(DoubleBuffer state) {
        state.get(floors);
        double extra = state.get();
        line.resume(state);
        return extra;
    }

    /** The time until a server is free. */
    public double backlog(double now) {
        return line.backlog(now);
    }
}
