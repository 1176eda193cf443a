package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.model.ServiceTime;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * One host of an {@link InOrderSimulator}. Of simultaneous requests, the first 64 beyond its slots are served one by one and the rest
 * in 64 groups, which bounds the work. It also keeps what a {@link io.burstcast.analytics.Replay} needs to forget an old backlog.
 */
public final class InOrderHost {
    /** A replay's memory is kept as this many periods. */
    public static final int PERIODS = 8;

    private static final int ONE_BY_ONE = 64;
    private static final int GROUPS = 64;

    private final @Nullable ServiceTime service;
    private final int servers;
    private final double timeout;
    private final int mostSingly;
    private final RandomGenerator random;
    private final Fates fates;
    private final double slowness;
    private final ServerLine line;

    /** The least backlog in each of the last periods, newest first. */
    private final double[] floors = new double[PERIODS];

    InOrderHost(Host host, @Nullable ServiceTime service, RandomGenerator random, Fates fates) {
        this.service = service;
        this.servers = host.slots();
        this.timeout = host.timeout();
        this.slowness = 1 / host.speed();
        this.mostSingly = (host.capacity() == QueueSpec.UNLIMITED ? servers : 2 * host.capacity()) + ONE_BY_ONE;
        this.random = random;
        this.fates = fates;
        this.line = new ServerLine(servers, host.capacity(), timeout);
    }

    /** Takes simultaneous requests. Each brings {@code work} seconds, or has them drawn if that is NaN. */
    void accept(double now, double work, int count, int source) {
        double backlog = line.backlog(now);
        floors[0] = backlog < floors[0] ? backlog : floors[0];
        int singly = Math.min(count, mostSingly);
        for (int i = 0; i < singly; i++) {
            double wait = line.join(now);
            if (wait == ServerLine.TURNED_AWAY) {
                lose(now, 0, count - i, source);
                return;
            } else if (wait == ServerLine.TIMES_OUT) {
                lose(now, timeout, 1, source);
            } else {
                double seconds = slowness * (work >= 0 || service == null ? work : service.sample(random));
                fates.served(now, wait, wait + seconds, 1, source);
                line.serve(now, seconds);
            }
        }
        if (count > singly) {
            serveInGroups(now, work, count - singly, source);
        }
    }

    /** A line that has reached its limit would have done so from an empty start too, so it keeps its backlog. */
    private void lose(double now, double stay, int count, int source) {
        floors[0] = 0;
        fates.lost(now, stay, count, source);
    }

    /** All servers are busy by now, so a group's work, a near-normal sum, delays each of them alike. */
    private void serveInGroups(double now, double own, int count, int source) {
        double mean = slowness * (own >= 0 || service == null ? own : service.mean());
        double scv = own >= 0 || service == null ? 0 : service.scv();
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
            double wait = Math.min(timeout, backlog + delay + work * (size - 1) / (2.0 * size));
            fates.served(now, wait, wait + mean, size, source);
            delay += work;
        }
        line.delay(now, delay);
        if (served < count) {
            lose(now, timeout, count - served, source);
        }
    }

    double probe(double now) {
        return line.isFull(now) || line.backlog(now) > timeout ? Double.NaN : line.backlog(now);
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
