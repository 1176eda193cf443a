package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.model.ServiceTime;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * What a target needs of a group.
 *
 * @param consumers the fewest that meet it, or null if no number does
 * @param headroom null without consumers
 */
record GroupPlan(@Nullable Integer consumers, @Nullable Double headroom, GroupReport.Advice advice) {
    private static final double LEAST_GROWTH = 0.01;
    private static final double MOST_GROWTH = 100;

    /** The replay's own noise is about as large. */
    private static final double GROWTH_STEP = 1.02;

    /**
     * Plans for the target.
     *
     * @param present the group as it is, or null without members
     * @param evenly the queue for another number of consumers, up to {@code most}
     * @param spread how many consumers would meet the target if each record went to any of them at random, if that is known
     */
    static GroupPlan of(
            Target target,
            ServiceTime service,
            @Nullable GroupQueue present,
            IntFunction<GroupQueue> evenly,
            int most,
            Supplier<OptionalInt> spread) {
        boolean met = present != null && present.meets(target, 1);
        int now = present == null ? 0 : present.consumers();
        Double headroom = present == null ? null : headroom(present, target, met);
        IntPredicate enough = count -> evenly.apply(count).meets(target, 1);
        if (met) {
            return new GroupPlan(fewest(enough, now), headroom, new GroupReport.Advice(GroupReport.Remedy.NONE, null));
        } else if (enough.test(most)) {
            int needed = fewest(enough, most);
            GroupReport.Remedy remedy = needed > now ? GroupReport.Remedy.ADD_CONSUMERS : GroupReport.Remedy.REBALANCE;
            return new GroupPlan(needed, headroom, new GroupReport.Advice(remedy, null));
        }
        boolean hopeless = target.response() && target.valueIn(alone(service)) > target.seconds();
        OptionalInt lines = hopeless ? OptionalInt.empty() : spread.get();
        GroupReport.Remedy remedy = hopeless
                ? GroupReport.Remedy.FASTER_CONSUMERS
                : lines.orElse(Integer.MAX_VALUE) <= most
                        ? GroupReport.Remedy.SPREAD_LOAD
                        : GroupReport.Remedy.ADD_PARTITIONS;
        return new GroupPlan(
                null, headroom, new GroupReport.Advice(remedy, lines.isPresent() ? lines.getAsInt() : null));
    }

    /** The response time of a record that does not wait. */
    private static Wait alone(ServiceTime service) {
        Histogram times = new Histogram();
        RandomGenerator random = new SplittableRandom(1);
        DoubleStream.generate(() -> service.sample(random)).limit(20_000).forEach(time -> times.add(time, 1));
        return WaitStatistics.of(times);
    }

    /** Uneven partitions can make one more consumer worse, so this is a number that is enough while one fewer is not. */
    static int fewest(IntPredicate enough, int known) {
        int low = 0;
        int high = known;
        while (high - low > 1) {
            int middle = (low + high) / 2;
            if (enough.test(middle)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    private static double headroom(GroupQueue queue, Target target, boolean met) {
        double low = met ? 1 : LEAST_GROWTH;
        double high = met ? Math.min(MOST_GROWTH, 1 / queue.utilization().getMax()) : 1;
        if (!met && !queue.meets(target, low)) {
            return 0;
        }
        while (high / low > GROWTH_STEP) {
            double middle = Math.sqrt(low * high);
            if (queue.meets(target, middle)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
