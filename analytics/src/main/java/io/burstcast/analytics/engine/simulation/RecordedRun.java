package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.Front;
import io.burstcast.analytics.engine.traffic.LoggedTraffic;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.model.internal.Cancellation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Serves recorded requests on several pools in one pass, since reading them may cost more than serving them. */
public final class RecordedRun {
    private RecordedRun() {}

    /** The outcome of all draws of a log together. */
    public static FiniteOutcome run(LoggedTraffic traffic, Pool pool, Simulator.Factory simulators) {
        Tally tally = new Tally(traffic, pool, Double.POSITIVE_INFINITY);
        for (int run = 0; run < traffic.runs(); run++) {
            Cancellation.check();
            if (traffic.front().equals(Front.NONE)) {
                Simulator simulator = simulators.open(pool, traffic.work(), new SplittableRandom(run), tally);
                traffic.draw().give(traffic.growth(), run, simulator);
                simulator.drain();
            } else {
                FrontRun front = new FrontRun(traffic.front(), pool, traffic.work(), new SplittableRandom(run), tally);
                traffic.draw().give(traffic.growth(), run, front);
                front.drain();
            }
        }
        return tally.outcome(traffic.runs(), traffic.load(pool));
    }

    /** The outcome in each pool. All have the same luck. */
    public static List<FiniteOutcome> run(RecordedTraffic traffic, List<Pool> pools, Simulator.Factory simulators) {
        List<Tally> tallies = new ArrayList<>();
        List<Simulator> all = new ArrayList<>();
        for (Pool pool : pools) {
            Tally tally = new Tally(traffic, pool, Double.POSITIVE_INFINITY);
            tallies.add(tally);
            SplittableRandom random = new SplittableRandom(traffic.seed());
            for (int run = 0; run < traffic.runs(); run++) {
                all.add(simulators.open(pool, traffic.work(), random, tally));
            }
        }
        traffic.requests().accept((time, work, count, source) -> {
            Cancellation.check();
            for (Simulator simulator : all) {
                simulator.arrive(time, work, count, source);
            }
        });
        all.forEach(Simulator::drain);
        return IntStream.range(0, pools.size())
                .mapToObj(i -> tallies.get(i).outcome(traffic.runs(), traffic.load(pools.get(i))))
                .toList();
    }
}
