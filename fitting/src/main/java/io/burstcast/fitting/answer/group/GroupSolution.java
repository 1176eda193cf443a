package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.speed.ServiceShape;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.IntFunction;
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
     * @param own the consumers that have a time of their own
     * @param spread see {@link GroupPlan#of}
     */
    static GroupSolution of(
            GroupWindow window,
            ForecastSettings settings,
            ServiceTime service,
            ServiceShape shape,
            double error,
            Map<String, Double> own,
            Supplier<OptionalInt> spread) {
        Assignments assignments = new Assignments(window.membership());
        IntFunction<GroupQueue> evenly =
                count -> new GroupQueue(window.traffic(), assignments.among(count), index -> service.mean(), shape);
        List<Membership.Member> members = window.membership().members().stream()
                .filter(member -> !member.partitions().isEmpty())
                .toList();
        Integer given = settings.pool().servers();
        GroupQueue queue = !members.isEmpty()
                ? new GroupQueue(
                        window.traffic(),
                        members.stream().map(Membership.Member::partitions).toList(),
                        index -> own.getOrDefault(members.get(index).name(), service.mean()),
                        shape)
                : window.unmanaged() && given != null ? evenly.apply(given) : null;
        Target target = settings.target();
        int most = assignments.most();
        GroupPlan plan = target == null ? null : GroupPlan.of(target, service, queue, evenly, most, spread);
        Present present = queue == null ? null : present(queue, error, target);
        int now = queue == null ? 0 : queue.consumers();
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
                .mapToObj(count -> present != null && count == now
                        ? new GroupReport.Option(count, present.busiest, present.waited)
                        : option(evenly.apply(count)))
                .toList();
        return new GroupSolution(service, present, plan, most, options);
    }

    private static GroupReport.Option option(GroupQueue queue) {
        return new GroupReport.Option(queue.consumers(), queue.utilization().getMax(), waitIn(queue, 1));
    }

    private static Present present(GroupQueue queue, double error, @Nullable Target target) {
        GroupQueue.Times times = queue.replay(1, 1);
        double doubt = Math.exp(INTERVAL * error);
        return new Present(
                queue.consumers(),
                queue.utilization().getAverage(),
                queue.utilization().getMax(),
                WaitStatistics.of(times.waits()),
                WaitStatistics.of(times.responses()),
                error == 0 ? null : new Prediction.Interval(waitIn(queue, 1 / doubt), waitIn(queue, doubt)),
                target == null ? null : times.of(target).shareAbove(target.seconds()));
    }

    private static Wait waitIn(GroupQueue queue, double slowdown) {
        return WaitStatistics.of(queue.replay(1, slowdown).waits());
    }
}
