package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.outcome.SampledTimes;
import io.burstcast.analytics.engine.outcome.TokenTimes;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.Traffic;
import org.jspecify.annotations.Nullable;

/** Sums up the fates of requests. */
final class Tally implements Fates {
    final SampledTimes waits;
    final SampledTimes responses;
    private final double end;
    private @Nullable TokenTimes tokens;
    private double lost;
    private double leftWaiting;

    /** The traffic ends at the given time. */
    Tally(Traffic traffic, Pool pool, double end) {
        Host host = pool.hosts().get(0);
        waits = new SampledTimes(traffic.work().mean() / host.throughput());
        responses = new SampledTimes(traffic.work().mean() / host.speed());
        this.end = end;
    }

    @Override
    public void served(double arrival, double wait, double response, int count, int source) {
        leftWaiting += arrival + wait > end ? count : 0;
        if (source != EARLIER) {
            waits.add(wait, count);
            responses.add(response, count);
        }
    }

    @Override
    public void tokens(double first, double next) {
        tokens = tokens == null ? new TokenTimes() : tokens;
        tokens.add(first, next);
    }

    @Override
    public void lost(double arrival, double stay, int count, int source) {
        lost += source == EARLIER ? 0 : count;
    }

    /** The mean of so many runs. */
    FiniteOutcome outcome(int runs, double load) {
        return new FiniteOutcome(
                waits,
                responses,
                waits.count() / runs,
                lost / runs,
                leftWaiting / runs,
                load,
                Solution.Method.SIMULATION,
                tokens);
    }
}
