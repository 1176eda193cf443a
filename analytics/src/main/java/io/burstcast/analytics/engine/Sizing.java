package io.burstcast.analytics.engine;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.ScalableTraffic;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * What some traffic needs of a pool in order to meet a {@link Goal}. Each answer changes one thing and keeps the rest. Factors are found
 * to 0.1%, or to 1% where they rest on simulations, on the side that meets the target. Thread-safe.
 */
public final class Sizing {
    private static final double TOLERANCE = 1e-3;
    private static final double SIMULATED_TOLERANCE = 0.01;

    private final ScalableTraffic traffic;
    private final Pool pool;
    private final Goal goal;
    private final Effort effort;
    private final Outcomes outcomes;

    /** What this traffic met in each pool that was tried. A plan comes back to those that it advises. */
    private final Map<Pool, Outcome> known;

    /** {@link Engine#run}, or a caller's own estimate. */
    @FunctionalInterface
    public interface Outcomes {
        Outcome of(Traffic traffic, Pool pool, Effort effort);
    }

    public Sizing(ScalableTraffic traffic, Pool pool, Target target, Effort effort) {
        this(traffic, pool, target, effort, Engine::run);
    }

    public Sizing(ScalableTraffic traffic, Pool pool, Target target, Effort effort, Outcomes outcomes) {
        this(traffic, pool, new Goal(target), effort, outcomes, new ConcurrentHashMap<>());
    }

    private Sizing(
            ScalableTraffic traffic, Pool pool, Goal goal, Effort effort, Outcomes outcomes, Map<Pool, Outcome> known) {
        this.traffic = traffic;
        this.pool = pool;
        this.goal = goal;
        this.effort = effort;
        this.outcomes = outcomes;
        this.known = known;
    }

    /** Spares working out the present outcome again. */
    public Sizing knowing(Outcome present) {
        known.put(pool, present);
        return this;
    }

    /** The same question of another pool. */
    public Sizing of(Pool other) {
        return new Sizing(traffic, other, goal, effort, outcomes, known);
    }

    private Sizing roughly(Pool other) {
        return new Sizing(traffic, other, goal.target(), Effort.ROUGH, outcomes);
    }

    public Pool pool() {
        return pool;
    }

    public Goal goal() {
        return goal;
    }

    public double load() {
        return traffic.load(pool);
    }

    public Outcome outcome() {
        return outcomeIn(pool);
    }

    private Outcome outcomeIn(Pool tried) {
        return known.computeIfAbsent(tried, key -> outcomes.of(traffic, tried, effort));
    }

    public boolean meetsTarget() {
        return excess() <= 0;
    }

    private boolean isBeyond() {
        double speed = pool.hosts().get(0).speed();
        return goal.isBeyond(
                speed == 1
                        ? traffic.work()
                        : traffic.work().withMean(traffic.work().mean() / speed));
    }

    private double excess() {
        return goal.excess(traffic, pool, this::outcomeIn);
    }

    /** The fewest servers that meet the target; empty if no number does. The search is first made where each step is cheap. */
    public OptionalInt fewestServers() {
        OptionalInt guess = OptionalInt.of(pool.servers());
        if (traffic instanceof ModelledTraffic && effort.checksSearches()) {
            guess = roughly(pool).fewestServers();
        } else if (traffic instanceof ModelledTraffic model && isLikeExponential(model)) {
            ModelledTraffic quicker = new ModelledTraffic(
                    model.arrivals(), ServiceTime.exponential(model.work().mean()), model.horizon());
            guess = OptionalInt.of(new Sizing(quicker, pool, goal.target(), Effort.ROUGH)
                    .fewestServers()
                    .orElse(QueueSpec.MAX_SERVERS));
        }
        return guess.isPresent() ? fewestServersNear(guess.getAsInt()) : guess;
    }

    /** Exponential work is quicker to solve, and on a shared line it needs about as many servers to keep the wait short. */
    private boolean isLikeExponential(ModelledTraffic model) {
        return !(model.work() instanceof ServiceTime.Exponential)
                && goal.target().limits().stream().noneMatch(Target::response)
                && pool.balancer() instanceof SharedLine;
    }

    /** The same, from a guess such as the last answer. A right guess needs only two outcomes. */
    public OptionalInt fewestServersNear(int guess) {
        int step = pool.step();
        int most = pool.mostSteps();
        Host host = pool.hosts().get(0);
        double offered = traffic instanceof ClosedTraffic
                ? 0
                : StatUtils.sum(traffic.rates())
                        * traffic.work().mean()
                        / (pool.balancer() instanceof SharedLine ? host.speed() : host.throughput());
        IntPredicate isEnough = steps -> {
            int servers = steps * step;
            Pool tried = pool.resized(servers);
            return (effort.checksSearches() || servers == pool.servers() ? of(tried) : roughly(tried)).meetsTarget();
        };
        return isBeyond()
                ? OptionalInt.empty()
                : CountSearch.fewest(isEnough, guess / step, 1, (int) Math.min(most, offered), most).stream()
                        .map(steps -> steps * step)
                        .findFirst();
    }

    /**
     * The largest factor by which the same clients can send more: 1.25 leaves room for 25%, and 0.8 means that 20% must go. It is 0 if
     * even a trickle misses the target, as one large batch can.
     */
    public double headroom() {
        return isBeyond()
                ? 0
                : largestFactor(traffic::busier, factor -> pool, 0).orElse(0);
    }

    /** The same from a guess. One within a few percent needs only two outcomes, between which the answer is interpolated. */
    public double headroomNear(double guess) {
        return isBeyond()
                ? 0
                : onThePresentSide(search(
                                        traffic::busier,
                                        factor -> pool,
                                        0,
                                        effort.checksSearches() ? Effort.LIVE : Effort.ROUGH)
                                .near(guess))
                        .orElse(0);
    }

    /** The largest factor by which all work can take longer; empty if none meets the target. */
    public OptionalDouble slowdown() {
        return largestFactor(
                factor -> traffic, factor -> pool.withEachHost(host -> host.withSpeed(host.speed() / factor)), 0);
    }

    /**
     * The largest factor by which a model's traffic can grow through {@linkplain Processes#approximateCopies more clients}, which burst
     * independently. It is always approximate, and empty if the target is missed already.
     *
     * @param isModelAlone false if the outcomes rest on more than the model. Those know only busier clients, so the model is then held to
     *     the time that it gives where that growth ends
     */
    public OptionalDouble headroomForMoreClients(ModelledTraffic model, boolean isModelAlone) {
        if (!meetsTarget()) {
            return OptionalDouble.empty();
        }
        Target target = goal.target();
        if (isModelAlone || !target.limitsTime()) {
            return largestFactor(
                    factor -> new ModelledTraffic(
                            Processes.approximateCopies(model.arrivals(), factor), model.work(), model.horizon()),
                    factor -> pool,
                    1);
        }
        double busier = headroom();
        ModelledTraffic alone = new ModelledTraffic(model.arrivals(), model.work(), model.horizon());
        List<Double> ends = goal.statisticsIn(
                Engine.run(alone.busier(busier), target.loss() == 0 ? pool.withoutLimits() : pool, Effort.ROUGH));
        // Of several limits, the one that the growth comes nearest to is the one that ends it.
        int nearest = IntStream.range(0, ends.size())
                .boxed()
                .max(Comparator.comparingDouble(
                        i -> ends.get(i) / target.limits().get(i).seconds()))
                .orElseThrow();
        Target binding = target.limits().get(nearest);
        double limit = ends.get(nearest);
        OptionalDouble more = limit < 1e-9 || limit > 1e9
                ? OptionalDouble.empty()
                : new Sizing(
                                alone,
                                pool,
                                new Target(binding.stat(), limit, binding.time(), target.loss(), List.of()),
                                Effort.ROUGH)
                        .headroomForMoreClients(alone, true);
        return OptionalDouble.of(more.orElse(busier));
    }

    /** The same question under Erlang C's assumptions: Poisson arrivals, exponential work, one unlimited line and the steady state. */
    public Sizing erlangC() {
        return new Sizing(
                new ModelledTraffic(
                        Processes.poisson(StatUtils.sum(traffic.rates())),
                        ServiceTime.exponential(traffic.work().mean()),
                        QueueSpec.STEADY_STATE),
                Pool.of(pool.servers(), Routing.SHARED, QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT),
                goal.target(),
                effort);
    }

    /** The largest factor on the load, not below {@code least}, at which the target is met. It too is first found roughly. */
    private OptionalDouble largestFactor(DoubleFunction<Traffic> trafficAt, DoubleFunction<Pool> poolAt, double least) {
        LoadSearch rough = search(trafficAt, poolAt, least, Effort.ROUGH);
        OptionalDouble found = rough.fromScratch();
        if (effort.checksSearches()) {
            LoadSearch fine = search(trafficAt, poolAt, least, Effort.LIVE);
            double at = found.orElse(1);
            if (fine.excess().applyAsDouble(at) != rough.excess().applyAsDouble(at)) {
                found = found.isEmpty() ? fine.fromScratch() : fine.near(at);
            }
        }
        return onThePresentSide(found);
    }

    /** Noise must not leave room to grow in a pool that misses its target, nor the reverse. */
    private OptionalDouble onThePresentSide(OptionalDouble factor) {
        if (meetsTarget()) {
            return OptionalDouble.of(Math.max(1, factor.orElse(1)));
        }
        return factor.isEmpty() || factor.getAsDouble() < 1 ? factor : OptionalDouble.of(1 - TOLERANCE);
    }

    private LoadSearch search(
            DoubleFunction<Traffic> trafficAt, DoubleFunction<Pool> poolAt, double least, Effort each) {
        Map<Double, Double> excesses = new HashMap<>();
        DoubleUnaryOperator excess = factor -> {
            Traffic grown = trafficAt.apply(factor);
            return goal.excess(grown, poolAt.apply(factor), tried -> outcomes.of(grown, tried, each));
        };
        double now = excess();
        Outcome present = known.get(pool);
        boolean noisy = !(traffic instanceof ModelledTraffic)
                || (present != null && present.method() == Solution.Method.SIMULATION);
        return new LoadSearch(
                factor -> excesses.computeIfAbsent(factor, at -> at == 1 ? now : excess.applyAsDouble(at)),
                load(),
                least,
                noisy ? SIMULATED_TOLERANCE : TOLERANCE);
    }
}
