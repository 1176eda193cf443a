package io.burstcast.analytics.engine;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.engine.outcome.BlendedOutcome;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.ByPartition;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.simulation.EventSimulator;
import io.burstcast.analytics.engine.simulation.Fates;
import io.burstcast.analytics.engine.simulation.RecordedRun;
import io.burstcast.analytics.engine.simulation.RunLength;
import io.burstcast.analytics.engine.simulation.SimulatedModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Cancellation;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Works out what some traffic meets in a pool, by the cheapest {@link Backend} whose error is small enough. The same question always gets
 * the same answer. An interrupt ends any method with a {@link java.util.concurrent.CancellationException}.
 */
public final class Engine {
    /** Loads closer to 1 than this cannot be told from 1 after the rounding of the rates. */
    public static final double SATURATED = 1 - 1e-11;

    /** Up to this many requests to a bin, serving them singly costs about as much as the fluid, whose sums would not be near normal. */
    private static final double FEW_IN_A_BIN = 12.5;

    /** The fluid takes work to be near normal. That needs about this many of the long requests that make its variance (Berry and Esseen). */
    private static final double FEWEST_LONG = 30;

    /** With fewer of those, requests are served singly up to this many, at which a forecast's futures take 5 ms for each pool. */
    private static final double MOST_FOR_SKEW = 2_500;

    /** Beyond this, occupying a future's servers one by one costs more than serving its requests. */
    private static final int MOST_SERVERS_SINGLY = 256;

    /**
     * A fitted model's horizon is half its window. A run of 16 windows has a quarter of the error that the model has from being fitted to
     * one, so a longer one gains nothing.
     */
    private static final double MOST_HORIZONS = 32;

    /** Past so many requests, only a part of some counts is served by events. A forecast has 64 futures for each pool. */
    private static final double MOST_BY_EVENTS = 100_000;

    private static final double MOST_BY_EVENTS_IN_A_FUTURE = 4_000;

    private Engine() {}

    /**
     * The outcome of any traffic.
     *
     * @throws IllegalStateException if a model has {@linkplain #isBounded no steady state}, or a solver fails its checks
     * @throws IllegalArgumentException if the problem is past the solvers' limits of size
     */
    public static Outcome run(Traffic traffic, Pool pool, Effort effort) {
        if (traffic instanceof ModelledTraffic model) {
            return withWindow(solve(model, pool, effort), model, pool);
        }
        return traffic instanceof CountedTraffic counts
                ? serve(counts, pool)
                : singly(pool).run(traffic, pool, effort);
    }

    /** Whether a model has figures: the load is below 1, or a limit or a horizon bounds the backlog. */
    public static boolean isBounded(ModelledTraffic model, Pool pool) {
        return model.horizon() != QueueSpec.STEADY_STATE || pool.canLose() || model.load(pool) < SATURATED;
    }

    /** The outcome of a model alone. */
    public static ModelOutcome solve(ModelledTraffic model, Pool pool, Effort effort) {
        Cancellation.check();
        if (!isBounded(model, pool)) {
            throw new IllegalStateException("at load " + (float) model.load(pool) + " the queue has no steady state");
        } else if (!Backend.SOLVER.takes(model, pool)) {
            return singly(pool).run(model, pool, effort);
        }
        ModelOutcome solved = Backend.SOLVER.run(model, pool, effort);
        boolean stands = solved.error() <= effort.tolerated && !(effort == Effort.FULL && hasMixedBatches(model, pool));
        if (stands) {
            return solved;
        }
        double events = MOST_HORIZONS * model.horizon() * model.arrivals().rate();
        RunLength length = effort == Effort.FULL ? effort.length : effort.length.atMost(events);
        return SimulatedModel.improving(model, pool, length, solved).orElse(solved);
    }

    /** The exact solver for a timeout cannot tell whose batch a request is in, so the streams' own waits need a simulation. */
    public static boolean hasMixedBatches(ModelledTraffic model, Pool pool) {
        return model.streams() != null
                && model.arrivals().maxBatch() > 1
                && pool.hosts().get(0).timeout() != QueueSpec.NO_TIMEOUT;
    }

    /** Takes the long waits from the model's window, if it has one. Only those count, and the fluid has them right at any rate. */
    public static Outcome withWindow(Outcome ofModel, ModelledTraffic model, Pool pool) {
        CountedTraffic window = model.window();
        if (window == null) {
            return ofModel;
        }
        Outcome ofBins = pool.isInOrder() ? Backend.FLUID.run(window, pool) : serve(window, pool);
        return new BlendedOutcome(ofModel, ofBins, pool.hosts().get(0), window.bins());
    }

    /** The outcome of counts: as single requests where they are few, and else as a fluid. */
    public static FiniteOutcome serve(CountedTraffic counts, Pool pool) {
        Cancellation.check();
        double few = FEW_IN_A_BIN
                * counts.length()
                * (pool.balancer() instanceof ByPartition ? pool.hosts().size() : 1);
        double arrivals = counts.arrivals();
        double most = counts.future() == null ? MOST_BY_EVENTS : MOST_BY_EVENTS_IN_A_FUTURE;
        if (!pool.isInOrder() && arrivals > most) {
            return serveInPart(counts, pool, most / arrivals);
        }
        boolean lumpy = arrivals < FEWEST_LONG * counts.bins().skew();
        boolean many = arrivals >= Math.max(few, lumpy ? MOST_FOR_SKEW : 0)
                || (counts.future() != null && pool.servers() > MOST_SERVERS_SINGLY);
        return many && Backend.FLUID.takes(counts, pool)
                ? Backend.FLUID.run(lumpy ? counts.withRareWorkDrawn(FEWEST_LONG) : counts, pool)
                : singly(pool).run(counts, pool);
    }

    /**
     * Events on a share of the time show how requests slow each other, and the in-order stand-in shows the backlogs that outlast such a share.
     * Each misses what the other shows, so the one with the longer waits stands.
     */
    private static FiniteOutcome serveInPart(CountedTraffic counts, Pool pool, double share) {
        FiniteOutcome whole = serve(counts, pool.inOrderStandIn());
        CountedTraffic some = counts.thinnedTo(share);
        // One bin of a very busy stream may already be too many.
        FiniteOutcome part = some.arrivals() > 4 * share * counts.arrivals() ? whole : Backend.EVENTS.run(some, pool);
        FiniteOutcome worse = part.waiting().mean() >= whole.waiting().mean() ? part : whole;
        return new FiniteOutcome(
                worse.waiting(),
                worse.response(),
                whole.served(),
                whole.lost(),
                whole.leftWaiting(),
                whole.load(),
                Solution.Method.APPROXIMATION,
                part.tokens());
    }

    /** The outcome of recorded requests in each of several pools, from one pass over them. */
    public static List<FiniteOutcome> replay(RecordedTraffic requests, List<Pool> pools) {
        return RecordedRun.run(
                requests, pools, (pool, work, random, fates) -> singly(pool).open(pool, work, random, fates));
    }

    /** When each of some requests ends on one host, or NaN if it is lost. They come in time order, each with its work. */
    public static double[] ends(double[] arrivals, double[] works, Host host) {
        double[] ends = new double[arrivals.length];
        Fates fates = new Fates() {
            @Override
            public void served(double arrival, double wait, double response, int count, int source) {
                ends[source] = arrival + response;
            }

            @Override
            public void lost(double arrival, double stay, int count, int source) {
                ends[source] = Double.NaN;
            }
        };
        // Nothing is drawn, and each request is a source of its own.
        EventSimulator simulator = new EventSimulator(
                new Pool(List.of(host), new SharedLine()),
                ServiceTime.deterministic(1),
                new SplittableRandom(0),
                fates);
        for (int i = 0; i < arrivals.length; i++) {
            simulator.arrive(arrivals[i], works[i], 1, i);
        }
        simulator.drain();
        return ends;
    }

    private static Backend singly(Pool pool) {
        return pool.isInOrder() ? Backend.IN_ORDER : Backend.EVENTS;
    }
}
