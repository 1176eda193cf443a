package io.burstcast.analytics.engine;

import io.burstcast.analytics.engine.approximation.SolvedQueues;
import io.burstcast.analytics.engine.fluid.FluidPool;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.simulation.ClosedRun;
import io.burstcast.analytics.engine.simulation.CountedRun;
import io.burstcast.analytics.engine.simulation.EventSimulator;
import io.burstcast.analytics.engine.simulation.Fates;
import io.burstcast.analytics.engine.simulation.InOrderSimulator;
import io.burstcast.analytics.engine.simulation.RecordedRun;
import io.burstcast.analytics.engine.simulation.SimulatedModel;
import io.burstcast.analytics.engine.simulation.Simulator;
import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.LoggedTraffic;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.random.RandomGenerator;

/** The ways to work an outcome out. {@link Engine} picks among them, and {@code EngineContractTest} holds all to the same cases. */
public enum Backend {
    /** The exact solvers, or the approximation that is built on them. */
    SOLVER,
    /** Bin by bin, at a cost that does not grow with the rate. */
    FLUID,
    /** Request by request, where nobody overtakes. */
    IN_ORDER,
    /** By events. It takes everything, and is the reference. */
    EVENTS;

    public boolean takes(Traffic traffic, Pool pool) {
        return switch (this) {
            case SOLVER -> traffic instanceof ModelledTraffic && pool.isQueue();
            case FLUID -> traffic instanceof CountedTraffic && pool.isInOrder();
            case IN_ORDER -> pool.isInOrder();
            case EVENTS -> true;
        };
    }

    /** The outcome of a question that it {@link #takes}. A model's window plays no part. */
    public Outcome run(Traffic traffic, Pool pool, Effort effort) {
        if (traffic instanceof ModelledTraffic model) {
            return run(model, pool, effort);
        } else if (traffic instanceof LoggedTraffic log) {
            return RecordedRun.run(log, pool, this::open);
        } else if (traffic instanceof ClosedTraffic users) {
            return ClosedRun.run(users, pool);
        }
        return traffic instanceof CountedTraffic counts
                ? run(counts, pool)
                : RecordedRun.run((RecordedTraffic) traffic, List.of(pool), this::open)
                        .get(0);
    }

    ModelOutcome run(ModelledTraffic model, Pool pool, Effort effort) {
        return this == SOLVER
                ? SolvedQueues.solve(pool.asQueue(model.work(), model.horizon()), model.arrivals())
                : SimulatedModel.of(model, pool, this::open, effort.length);
    }

    FiniteOutcome run(CountedTraffic counts, Pool pool) {
        return this == FLUID ? FluidPool.run(counts, pool) : CountedRun.run(counts, pool, this::open);
    }

    Simulator open(Pool pool, ServiceTime work, RandomGenerator random, Fates fates) {
        return this == IN_ORDER
                ? new InOrderSimulator(pool, work, random, fates)
                : new EventSimulator(pool, work, random, fates);
    }
}
