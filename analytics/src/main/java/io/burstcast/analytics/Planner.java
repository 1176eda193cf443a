package io.burstcast.analytics;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.OptionalDouble;
import java.util.OptionalInt;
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
    private final Solution current;
    private final Target target;
    private final ModelledTraffic traffic;
    private final @Nullable Estimate estimate;
    private final Sizing sizing;

    private record Estimate(ToDoubleFunction<Solution> statistic, ToDoubleFunction<Solution> loss) {}

    private Planner(Solution current, Target target, @Nullable Estimate estimate, Effort effort) {
        this.current = current;
        this.target = target;
        this.estimate = estimate;
        QueueSpec queue = current.queue();
        traffic = new ModelledTraffic(current.arrivals(), queue.service(), queue.horizon());
        sizing = new Sizing(traffic, Pool.of(queue), target, effort, (asked, pool, each) -> {
            ModelledTraffic model = (ModelledTraffic) asked;
            return outcomeOf(
                    new Solution(pool.asQueue(model.work(), model.horizon()), model.arrivals(), null, each), estimate);
        });
        if (current.bounded()) {
            sizing.knowing(outcomeOf(current, estimate));
        }
    }

    private static Outcome outcomeOf(Solution solution, @Nullable Estimate estimate) {
        return estimate == null ? solution.best() : new EstimatedOutcome(solution, estimate.statistic, estimate.loss);
    }

    /** Plans from a queue as it is now. */
    public static Planner of(Solution current, Target target) {
        return new Planner(current, target, null, Effort.LIVE);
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
        return new Planner(current, target, new Estimate(statistic, loss), Effort.LIVE);
    }

    /**
     * A planner with the {@linkplain Solution#checked figures that commands give}. Where those need simulations, an answer takes some
     * tenths of a second or more, and factors are found to about 1%.
     */
    public Planner checked() {
        return new Planner(current.checked(), target, estimate, Effort.COMMAND);
    }

    /** Whether the queue meets the target as it is. */
    public boolean meetsTarget() {
        return sizing.meetsTarget();
    }

    /** The share of customers who are lost or whose wait, or response, takes longer than the target's time; 1 in a steady state that does not exist. */
    public double missProbability() {
        return current.bounded() ? sizing.goal().missedIn(current.best()) : 1;
    }

    /** The fewest servers that meet the target; empty if {@link QueueSpec#MAX_SERVERS} do not. */
    public OptionalInt requiredServers() {
        return sizing.fewestServers();
    }

    /** The same, from a guess such as the last answer. A right guess needs only two solutions. */
    public OptionalInt requiredServersNear(int guess) {
        return sizing.fewestServersNear(guess);
    }

    /** Whether the target limits the response time to less than the service takes, so that no number of servers meets it. */
    public boolean serviceAloneMisses() {
        return sizing.goal().isBeyond(traffic.work());
    }

    /** The same plan under Erlang C's assumptions: Poisson arrivals, exponential service, one unlimited line and the steady state. */
    public Planner erlangC() {
        QueueSpec steady = sizing.erlangC()
                .pool()
                .asQueue(ServiceTime.exponential(traffic.work().mean()), QueueSpec.STEADY_STATE);
        return of(steady.solve(Processes.poisson(traffic.arrivals().rate())), target);
    }

    /** The longest mean service time, in seconds, that meets the target; empty if none does. */
    public OptionalDouble slowestService() {
        return sizing.slowdown().stream()
                .map(factor -> factor * traffic.work().mean())
                .findAny();
    }

    /**
     * The largest factor by which the {@linkplain ArrivalProcess#busier same sources can get busier} with the target still
     * met: 1.25 leaves room for 25% more, and 0.8 means that 20% must go. It is 0 if even a trickle misses the target,
     * as one large batch can.
     */
    public double headroom() {
        return sizing.headroom();
    }

    /**
     * The {@link #headroom}, from a guess such as the last answer. A guess within a few percent needs only two solutions,
     * between which the answer is interpolated, so its error may fall on either side.
     */
    public double headroomNear(double guess) {
        return sizing.headroomNear(guess);
    }

    /**
     * The largest factor by which the traffic can grow through {@linkplain Processes#approximateCopies more sources} like
     * the present ones, which burst independently. Always approximate. Empty if the target is missed already.
     */
    public OptionalDouble headroomForMoreSources() {
        return sizing.headroomForMoreClients(traffic, estimate == null);
    }
}
