package io.burstcast.analytics;

import io.burstcast.analytics.distribution.ServiceTail;
import io.burstcast.analytics.numeric.LoadSearch;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a queue needs in order to meet a target. Each answer changes one thing and keeps the rest of the queue as given. A
 * queue at load 1 or more never meets a target, even if its backlog is still small at the horizon. Factors and times are
 * found to 0.1%, on the side that meets the target. Answers are approximate where {@link Solution#approximate} is.
 *
 * <p>A capacity or a timeout shortens waits by dropping customers, which must not pass for meeting a target. Unless the
 * target says what share may be lost, its time is therefore judged on the queue without those limits, and the queue with
 * them may lose only {@link Target#allowedLoss}. Other numbers of servers keep the {@linkplain QueueSpec#resized room to wait}.
 */
public final class Planner {
    private static final double TOLERANCE = 1e-3;

    /** A brief simulation is too noisy to find a factor more finely than this. */
    private static final double SIMULATED_TOLERANCE = 0.01;

    private final ArrivalProcess arrivals;
    private final QueueSpec queue;
    private final Target target;
    private final Solution current;
    private final @Nullable ToDoubleFunction<Solution> statistic;
    private final ToDoubleFunction<Solution> loss;

    /** In a planner that checks by simulation: the one that does not, whose answers are the first guesses. */
    private final @Nullable Planner rough;

    private volatile double currentExcess = Double.NaN;

    private Planner(
            Solution current,
            Target target,
            @Nullable ToDoubleFunction<Solution> statistic,
            ToDoubleFunction<Solution> loss,
            @Nullable Planner rough) {
        this.rough = rough;
        this.statistic = statistic;
        this.loss = loss;
        this.arrivals = current.arrivals();
        this.queue = current.queue();
        this.target = target;
        this.current = current;
    }

    /** Plans from a queue as it is now. */
    public static Planner of(Solution current, Target target) {
        return new Planner(current, target, null, Solution::loss, null);
    }

    /**
     * Plans with the caller's own estimate of the target's statistic, in seconds, for each stable queue that is tried: of
     * the response time if the target limits that, and else of the wait. It must not fall as the load rises. {@link #missProbability} and {@link #erlangC} do not use it.
     */
    public static Planner of(Solution current, Target target, ToDoubleFunction<Solution> statistic) {
        return of(current, target, statistic, Solution::loss);
    }

    /** Plans with the caller's own estimate of the share lost as well. */
    public static Planner of(
            Solution current, Target target, ToDoubleFunction<Solution> statistic, ToDoubleFunction<Solution> loss) {
        return new Planner(current, target, statistic, loss, null);
    }

    /**
     * A planner that starts from this one's answers, and corrects them with {@linkplain Solution#checked brief simulations} where
     * the queue has no exact solution. An answer takes some tenths of a second, and factors are then found to about 1%.
     */
    public Planner checked() {
        return rough == null ? new Planner(current.checked(), target, statistic, loss, this) : this;
    }

    /** Whether the queue meets the target as it is. */
    public boolean meetsTarget() {
        return currentExcess() <= 0;
    }

    /** The share of customers who are lost or whose wait, or response, takes longer than the target's time; 1 in a steady state that does not exist. */
    public double missProbability() {
        if (!current.bounded()) {
            return 1;
        }
        return current.loss() + (1 - current.loss()) * target.delayIn(current).tail(target.seconds());
    }

    /** The fewest servers that meet the target; empty if {@link QueueSpec#MAX_SERVERS} do not. */
    public OptionalInt requiredServers() {
        if (rough != null) {
            OptionalInt guess = rough.requiredServers();
            return guess.isPresent() ? requiredServersNear(guess.getAsInt()) : guess;
        }
        // Exponential service is quicker to solve, and on a shared line it needs about as many servers.
        return requiredServersNear(
                queue.hasExponentialService() || target.response() || queue.routing() != Routing.SHARED
                        ? queue.servers()
                        : new Planner(exponential().solve(arrivals), target, statistic, loss, null)
                                .requiredServers()
                                .orElse(QueueSpec.MAX_SERVERS));
    }

    /** The same, from a guess such as the last answer. A right guess needs only two solutions. */
    public OptionalInt requiredServersNear(int guess) {
        double offered = arrivals.rate() * queue.service().mean();
        if (offered >= QueueSpec.MAX_SERVERS || serviceAloneMisses()) {
            return OptionalInt.empty();
        }
        int tooFew = (int) offered;
        int enough = Math.min(QueueSpec.MAX_SERVERS, Math.max(guess, tooFew + 1));
        for (int stride = 1; !meetsWith(enough); stride *= 2) {
            if (enough == QueueSpec.MAX_SERVERS) {
                return OptionalInt.empty();
            }
            tooFew = enough;
            enough = Math.min(QueueSpec.MAX_SERVERS, enough + stride);
        }
        for (int stride = 1; enough - tooFew > 1; stride *= 2) {
            int trial = Math.max(enough - stride, (tooFew + enough) / 2);
            if (meetsWith(trial)) {
                enough = trial;
            } else {
                tooFew = trial;
            }
        }
        return OptionalInt.of(enough);
    }

    /** Whether the target limits the response time to less than the service takes, so that no number of servers meets it. */
    public boolean serviceAloneMisses() {
        if (!target.response()) {
            return false;
        }
        return target.stat().equals("mean")
                ? queue.service().mean() >= target.seconds()
                : ServiceTail.of(queue.service()).applyAsDouble(target.seconds()) > target.allowedShare() * (1 + 1e-9);
    }

    /** The same plan under Erlang C's assumptions: Poisson arrivals, exponential service, one unlimited line and the steady state. */
    public Planner erlangC() {
        QueueSpec steady = exponential()
                .withoutLimits()
                .withHorizon(QueueSpec.STEADY_STATE)
                .withRouting(Routing.SHARED);
        return of(steady.solve(Processes.poisson(arrivals.rate())), target);
    }

    /** The longest mean service time, in seconds, that meets the target; empty if none does. */
    public OptionalDouble slowestService() {
        ServiceTime service = queue.service();
        OptionalDouble factor = largestFactor(
                f -> queue.withService(service.withMean(f * service.mean())).solve(arrivals), 0);
        return factor.isPresent() ? OptionalDouble.of(factor.getAsDouble() * service.mean()) : factor;
    }

    /**
     * The largest factor by which the {@linkplain ArrivalProcess#busier same sources can get busier} with the target still
     * met: 1.25 leaves room for 25% more, and 0.8 means that 20% must go. It is 0 if even a trickle misses the target,
     * as one large batch can.
     */
    public double headroom() {
        return serviceAloneMisses()
                ? 0
                : largestFactor(f -> queue.solve(arrivals.busier(f)), 0).orElse(0);
    }

    /**
     * The {@link #headroom}, from a guess such as the last answer. A guess within a few percent needs only two solutions,
     * between which the answer is interpolated, so its error may fall on either side.
     */
    public double headroomNear(double guess) {
        return serviceAloneMisses()
                ? 0
                : search(f -> queue.solve(arrivals.busier(f)), 0).near(guess).orElse(0);
    }

    /**
     * The largest factor by which the traffic can grow through {@linkplain Processes#approximateCopies more sources} like
     * the present ones, which burst independently. Always approximate. Empty if the target is missed already.
     */
    public OptionalDouble headroomForMoreSources() {
        if (!meetsTarget()) {
            return OptionalDouble.empty();
        }
        if (statistic != null && target.limitsTime()) {
            // The caller's estimate knows only busier sources, so the limit is the wait where that growth ends.
            double busier = headroom();
            double limit = target.valueIn(target.delayIn(unlimitedIfJudged(queue.solve(arrivals.busier(busier)))));
            OptionalDouble more = limit < 1e-9 || limit > 1e9
                    ? OptionalDouble.empty()
                    : of(queue.solve(arrivals), new Target(target.stat(), limit, target.response(), target.loss()))
                            .headroomForMoreSources();
            return OptionalDouble.of(more.orElse(busier));
        }
        return largestFactor(f -> queue.solve(Processes.approximateCopies(arrivals, f)), 1);
    }

    private QueueSpec exponential() {
        return queue.withService(ServiceTime.exponential(queue.service().mean()));
    }

    private boolean meetsWith(int servers) {
        return servers == queue.servers()
                ? meetsTarget()
                : excess(queue.resized(servers).solve(arrivals)) <= 0;
    }

    private double currentExcess() {
        double known = currentExcess;
        if (Double.isNaN(known)) {
            known = excess(current);
            currentExcess = known;
        }
        return known;
    }

    /** Above 0 if the target is missed. It is a logarithm, so that it is roughly linear in the load. */
    private double excess(Solution solution) {
        if (solution.overloaded()) {
            return Double.POSITIVE_INFINITY;
        }
        Solution limited = best(solution);
        Solution judged = judgesUnlimited() ? best(unlimitedIfJudged(solution)) : limited;
        double ratio = Math.max(
                target.limitsTime() ? timeRatio(judged) : 0, loss.applyAsDouble(limited) / target.allowedLoss());
        return Math.log(Math.max(ratio, 1e-7));
    }

    private Solution best(Solution solution) {
        return rough == null ? solution : solution.checked();
    }

    /** Whether the target's time is judged on the queue without its limits. */
    private boolean judgesUnlimited() {
        return queue.canLose() && target.loss() == 0;
    }

    private Solution unlimitedIfJudged(Solution solution) {
        return judgesUnlimited() ? solution.queue().withoutLimits().solve(solution.arrivals()) : solution;
    }

    private double timeRatio(Solution solution) {
        if (statistic != null) {
            return statistic.applyAsDouble(solution) / target.seconds();
        }
        Delay delay = target.delayIn(solution);
        return target.stat().equals("mean")
                ? delay.mean() / target.seconds()
                : delay.tail(target.seconds()) / target.allowedShare();
    }

    /** The largest factor on the load, not below {@code least}, at which the queue meets the target. */
    private OptionalDouble largestFactor(DoubleFunction<Solution> queueAt, double least) {
        LoadSearch search = search(queueAt, least);
        if (rough == null) {
            return search.fromScratch();
        }
        LoadSearch roughSearch = rough.search(queueAt, least);
        OptionalDouble guess = roughSearch.fromScratch();
        double at = guess.orElse(1);
        boolean unchanged =
                search.excess().applyAsDouble(at) == roughSearch.excess().applyAsDouble(at);
        OptionalDouble found = unchanged ? guess : guess.isEmpty() ? search.fromScratch() : search.near(at);
        // Noise must not leave room to grow in a queue that misses its target, nor the reverse.
        if (meetsTarget()) {
            return OptionalDouble.of(Math.max(1, found.orElse(1)));
        }
        return found.isEmpty() ? found : OptionalDouble.of(Math.min(1 - TOLERANCE, found.getAsDouble()));
    }

    private LoadSearch search(DoubleFunction<Solution> queueAt, double least) {
        Map<Double, Double> known = new HashMap<>();
        return new LoadSearch(
                factor -> factor == 1 ? currentExcess() : known.computeIfAbsent(factor, f -> excess(queueAt.apply(f))),
                current.utilization(),
                least,
                rough == null ? TOLERANCE : SIMULATED_TOLERANCE);
    }
}
