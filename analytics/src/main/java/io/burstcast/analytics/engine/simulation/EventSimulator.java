package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.pool.Discipline;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.model.ServiceTime;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;

/**
 * The reference, which takes any pool. Requests may overtake each other, so each is followed until it ends. Hosts touch only through the
 * balancer, and so need no common list of events: each catches up when it is sent a request or looked at.
 */
public final class EventSimulator extends Simulator {
    /** A request that ends later than its work explains by less than this share of the clock was not slowed. */
    private static final double ROUNDING = 1e-12;

    private final List<HostState> states;
    private final ServiceTime work;
    private final Fates fates;
    private final IntPredicate first;

    private static final class Request {
        final double arrival;
        final double work;
        final int source;
        double start;

        Request(double arrival, double work, int source) {
            this.arrival = arrival;
            this.work = work;
            this.source = source;
        }
    }

    public EventSimulator(Pool pool, ServiceTime work, RandomGenerator random, Fates fates) {
        this(pool, work, random, fates, source -> false);
    }

    /** The requests of the sources that go {@code first} pass all others in a line, and interrupt none. */
    public EventSimulator(Pool pool, ServiceTime work, RandomGenerator random, Fates fates, IntPredicate first) {
        super(pool, random);
        this.first = first;
        this.work = work;
        this.fates = fates;
        states = pool.hosts().stream().map(HostState::new).toList();
    }

    @Override
    void send(int host, double time, double own, int count, int source) {
        for (int i = 0; i < count; i++) {
            states.get(host).arrive(new Request(time, own >= 0 ? own : work.sample(random()), source));
        }
    }

    @Override
    int present(int host, double time) {
        return states.get(host).runUntil(time);
    }

    @Override
    public void drain() {
        runUntil(Double.MAX_VALUE);
    }

    void runUntil(double time) {
        states.forEach(state -> state.runUntil(time));
    }

    /** When the next request ends unless another comes before; infinite if there is none. */
    double nextEnd() {
        double next = Double.POSITIVE_INFINITY;
        for (HostState state : states) {
            next = Math.min(next, state.slots.nextEnd());
        }
        return next;
    }

    @Override
    double probe(int host, double time) {
        return Double.NaN;
    }

    private final class HostState {
        private final Host host;
        private final Discipline.Slots<Request> slots;
        private final ArrayDeque<Request> ahead = new ArrayDeque<>();
        private final ArrayDeque<Request> behind = new ArrayDeque<>();
        private int admitted;

        HostState(Host host) {
            this.host = host;
            slots = host.discipline().open(host.speed());
        }

        void arrive(Request request) {
            if (runUntil(request.arrival) >= host.capacity()) {
                fates.lost(request.arrival, 0, 1, request.source);
            } else {
                (first.test(request.source) ? ahead : behind).add(request);
                admitWaiting(request.arrival);
            }
        }

        /** Plays the events up to a time, and returns the requests that are then present. */
        int runUntil(double time) {
            for (double end = slots.nextEnd(); end <= time; end = slots.nextEnd()) {
                Request done = slots.removeNext();
                admitted--;
                report(done, end);
                dropTimedOut(end);
                admitWaiting(end);
            }
            dropTimedOut(time);
            return admitted + ahead.size() + behind.size();
        }

        private void dropTimedOut(double time) {
            dropTimedOut(ahead, time);
            dropTimedOut(behind, time);
        }

        /** All wait equally long at most, so the first in a line is always the first to give up. */
        private void dropTimedOut(ArrayDeque<Request> line, double time) {
            while (!line.isEmpty() && time - line.element().arrival > host.timeout()) {
                Request gone = line.remove();
                fates.lost(gone.arrival, host.timeout(), 1, gone.source);
            }
        }

        private void admitWaiting(double time) {
            admit(ahead, time);
            if (ahead.isEmpty()) {
                admit(behind, time);
            }
        }

        private void admit(ArrayDeque<Request> line, double time) {
            while (!line.isEmpty() && admitted < host.slots() && slots.hasRoomFor(line.element().work)) {
                Request request = line.remove();
                request.start = time;
                admitted++;
                slots.admit(request, request.work, time);
            }
        }

        /** The time that other requests cost one in its slot counts toward its wait. */
        private void report(Request done, double end) {
            double own = done.work / host.speed();
            double slowed = end - done.start - own;
            fates.served(
                    done.arrival,
                    done.start - done.arrival + (slowed > ROUNDING * (own + end) ? slowed : 0),
                    end - done.arrival,
                    1,
                    done.source);
            Discipline.Tokens tokens = slots.lastTokens();
            if (tokens != null && done.source != Fates.EARLIER) {
                fates.tokens(
                        tokens.firstAt() - done.arrival,
                        tokens.count() > 1 ? (end - tokens.firstAt()) / (tokens.count() - 1) : Double.NaN);
            }
        }
    }
}
