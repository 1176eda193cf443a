package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A group's queue, solved for one time per record.
 *
 * @param present null if the group has no consumers
 * @param plan null without a target
 * @param most the consumers that can get a partition
 */
record GroupSolution(
        ServiceTime service,
        @Nullable Present present,
        @Nullable GroupPlan plan,
        int most,
        List<GroupReport.Option> options) {
    /** The 90% interval reaches this far, in units of the speed's error at 95%. */
    private static final double INTERVAL = 1.645 / 2;

    /**
     * The group as it is.
     *
     * @param interval what the doubt about the speed does to the wait
     * @param miss the share of records over the target's limit
     */
    record Present(
            int consumers,
            double utilization,
            double busiest,
            Wait waited,
            Wait response,
            Prediction.@Nullable Interval interval,
            @Nullable Double miss) {}

    /**
     * Solves the queue.
     *
     * @param error of the mean time per record, or 0 if it was given
     * @param spread see {@link GroupPlan#of}
     */
    static GroupSolution of(
            GroupQueue queue,
            ServiceTime service,
            double error,
            @Nullable Target target,
            Supplier<OptionalInt> spread) {
        CountedTraffic traffic = queue.traffic(service);
        Pool pool = queue.present();
        int now = pool == null ? 0 : pool.servers();
        int most = queue.assignments().most();
        Outcome outcome = pool == null ? null : Engine.serve(traffic, pool);
        GroupPlan plan = target == null
                ? null
                : GroupPlan.of(
                        pool == null || outcome == null
                                ? null
                                : new Sizing(traffic, pool, target, Effort.LIVE).knowing(outcome),
                        new Sizing(traffic, queue.assignments().evenly(Math.max(1, now)), target, Effort.LIVE),
                        service,
                        spread);
        List<GroupReport.Option> options = IntStream.of(
                        now - 1,
                        now,
                        now + 1,
                        2 * now,
                        most,
                        plan == null ? 0 : Objects.requireNonNullElse(plan.consumers(), 0))
                .filter(count -> count >= 1 && count <= most)
                .distinct()
                .sorted()
                .mapToObj(count -> {
                    Outcome with = outcome != null && count == now ? outcome : Engine.serve(traffic, queue.with(count));
                    return new GroupReport.Option(
                            count, with.load(), with.waiting().summary());
                })
                .toList();
        return new GroupSolution(
                service,
                pool == null || outcome == null ? null : present(traffic, pool, outcome, error, target),
                plan,
                most,
                options);
    }

    private static Present present(
            CountedTraffic traffic, Pool pool, Outcome outcome, double error, @Nullable Target target) {
        DoubleFunction<Wait> waitAt =
                speed -> Engine.serve(traffic, pool.withEachHost(host -> host.withSpeed(speed * host.speed())))
                        .waiting()
                        .summary();
        double doubt = Math.exp(INTERVAL * error);
        return new Present(
                pool.servers(),
                pool.loads(traffic.rates(), traffic.work().mean()).getAverage(),
                outcome.load(),
                outcome.waiting().summary(),
                outcome.response().summary(),
                error == 0 ? null : new Prediction.Interval(waitAt.apply(doubt), waitAt.apply(1 / doubt)),
                target == null ? null : new Goal(target).missedIn(outcome));
    }
}
