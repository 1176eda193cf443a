package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.model.internal.Cancellation;
import java.util.PriorityQueue;
import java.util.SplittableRandom;

/** Serves a fixed number of users, each of whom sends the next request a pause after the last one ended. */
public final class ClosedRun implements Fates {
    /** Waits in a closed system forget each other quickly, so this many requests leave about a percent of noise. */
    private static final int REQUESTS = 20_000;

    private static final int FOR_EACH_USER = 20;

    /** A search for headroom may ask for any number, and no load test has more. */
    private static final int MOST_USERS = 20_000;

    private final ClosedTraffic traffic;
    private final Tally tally;
    private final PriorityQueue<Double> due = new PriorityQueue<>();

    /** The first round of requests finds the pool empty, and is not counted. */
    private int uncounted;

    private double now;

    private ClosedRun(ClosedTraffic traffic, Pool pool) {
        this.traffic = traffic;
        tally = new Tally(traffic, pool, Double.POSITIVE_INFINITY);
    }

    public static FiniteOutcome run(ClosedTraffic traffic, Pool pool) {
        Cancellation.check();
        ClosedRun self = new ClosedRun(traffic, pool);
        SplittableRandom random = new SplittableRandom(1);
        EventSimulator simulator = new EventSimulator(pool, traffic.work(), random, self);
        int users = (int) Math.max(1, Math.min(MOST_USERS, Math.round(traffic.users())));
        self.uncounted = 2 * users;
        random.doubles(users).forEach(share -> self.due.add(share * traffic.pause()));
        for (int left = Math.max(REQUESTS, FOR_EACH_USER * users); left > 0; ) {
            double end = simulator.nextEnd();
            if (self.due.isEmpty() || end < self.due.element()) {
                simulator.runUntil(end);
                self.now = end;
            } else {
                self.now = Math.max(self.now, self.due.remove());
                simulator.arrive(self.now, Double.NaN, 1, 0);
                left--;
            }
        }
        simulator.drain();
        return self.tally.outcome(1, traffic.load(pool));
    }

    @Override
    public void served(double arrival, double wait, double response, int count, int source) {
        due.add(arrival + response + traffic.pause());
        if (--uncounted < 0) {
            tally.served(arrival, wait, response, count, source);
        }
    }

    @Override
    public void tokens(double first, double next) {
        tally.tokens(first, next);
    }

    /** A refusal takes a moment too, or a user without a pause would be refused for ever at one instant. */
    @Override
    public void lost(double arrival, double stay, int count, int source) {
        due.add(arrival + stay + Math.max(traffic.pause(), traffic.work().mean() / 10));
        tally.lost(arrival, stay, count, source);
    }
}
