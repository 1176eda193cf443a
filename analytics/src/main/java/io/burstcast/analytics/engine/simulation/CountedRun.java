package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.BinVariability;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.model.internal.Cancellation;
import java.util.List;
import java.util.SplittableRandom;

/** Serves counted traffic as single requests, which it places within their bins. */
public final class CountedRun {
    /** A window is run until this many requests have been served, which leaves a few percent of noise in the mean. */
    private static final int WINDOW_REQUESTS = 60_000;

    private static final int MOST_RUNS = 24;

    private final CountedTraffic traffic;

    // Each use has its own draws, so that a request keeps its work in a pool that places or routes it otherwise.

    private final SplittableRandom works;
    private final SplittableRandom routes;
    private int draw;
    private double[] offsets = new double[0];

    private CountedRun(CountedTraffic traffic) {
        this.traffic = traffic;
        CountedTraffic.Future future = traffic.future();
        routes = new SplittableRandom(future == null ? -1 : future.number());
        draw = Draws.start(Draws.Use.GAPS, future == null ? 0 : future.number());
        works = routes.split();
    }

    public static FiniteOutcome run(CountedTraffic traffic, Pool pool, Simulator.Factory simulators) {
        CountedRun self = new CountedRun(traffic);
        int runs = traffic.future() == null
                ? (int) Math.max(1, Math.min(MOST_RUNS, WINDOW_REQUESTS / traffic.arrivals()))
                : 1;
        Tally tally = new Tally(traffic, pool, traffic.length() * traffic.bins().width());
        for (CountedTraffic.Lane lane : traffic.lanes(pool)) {
            for (int run = 0; run < runs; run++) {
                Simulator simulator = simulators.open(lane.pool(), traffic.work(), self.routes, tally);
                self.occupy(simulator, lane);
                self.place(simulator, lane);
                simulator.drain();
            }
        }
        return tally.outcome(runs, traffic.load(pool));
    }

    /** Puts the work in the pool that is there at the start of a future. */
    private void occupy(Simulator simulator, CountedTraffic.Lane lane) {
        CountedTraffic.Future future = traffic.future();
        double mean = traffic.work().mean();
        List<Host> hosts = lane.pool().hosts();
        for (int index = 0; future != null && index < hosts.size(); index++) {
            Host host = hosts.get(index);
            double waiting = Math.min(lane.waiting() / hosts.size(), host.longestWait(mean) * host.throughput() / mean);
            // Without a backlog a slot is free. With one, the first slot ends the fraction that is
            // left over from whole requests.
            int slots = host.slots() == Host.ANY
                    ? (int) Math.ceil(Math.min(future.busy() + 1, host.throughput()))
                    : host.slots();
            int busy = waiting > 0 ? slots : (int) Math.min(slots - 1, Math.round(future.busy() / hosts.size()));
            double head = waiting % 1 * mean / slots;
            for (int slot = 0; slot < busy; slot++) {
                double rest = slot == 0 && waiting > 0
                        ? 0
                        : routes.nextExponential() * mean * (1 + traffic.bins().scv()) / 2;
                simulator.send(index, 0, head + rest, 1, Fates.EARLIER);
            }
            simulator.send(index, 0, mean, (int) waiting, Fates.EARLIER);
        }
    }

    /**
     * Places each bin's requests by normalised gaps. For a dispersion I above 1, each joins the one before it with the probability
     * (I − 1)/(I + 1), which makes geometric clumps of that dispersion. Below 1, the gaps are pulled toward their mean.
     */
    private void place(Simulator simulator, CountedTraffic.Lane lane) {
        Host host = lane.pool().hosts().get(0);
        BinVariability variability = traffic.bins()
                .at(
                        lane.pool(),
                        lane.pool().isInOrder()
                                ? host
                                : lane.pool().inOrderStandIn().hosts().get(0));
        double width = traffic.bins().width();
        double loadOfOne = traffic.work().mean() / (width * host.throughput() * simulator.hosts());
        double owed = Draws.uniform(draw++);
        for (int bin = 0; bin < lane.counts().length; bin++) {
            owed += lane.counts()[bin];
            int count = (int) owed;
            owed -= count;
            if (count == 0) {
                continue;
            }
            Cancellation.check();
            double dispersion = Math.min(
                    variability.dispersion(BinVariability.position(Math.min(1, count * loadOfOne))),
                    BinVariability.mostDispersion(count));
            double joins = (dispersion - 1) / (dispersion + 1);
            double spread = Math.sqrt(Math.min(1, dispersion));
            offsets = count > offsets.length ? new double[2 * count] : offsets;
            double sum = 0;
            for (int i = 0; i < count; i++, draw++) {
                sum += i > 0 && Draws.uniform(draw) < joins ? 0 : 1 + spread * (Draws.exponential(draw) - 1);
                offsets[i] = sum;
            }
            double perSum = 1 / (sum + spread * Draws.exponential(draw++));
            for (int i = 0; i < count; i++) {
                simulator.arrive(
                        (bin + offsets[i] * perSum) * width,
                        traffic.slowness() * traffic.work().sample(works),
                        1,
                        0);
            }
        }
    }
}
