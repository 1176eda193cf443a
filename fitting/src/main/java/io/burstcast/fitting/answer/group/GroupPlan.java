package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.engine.Sizing;
import io.burstcast.fitting.GroupReport;
import io.burstcast.model.ServiceTime;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a target needs of a group.
 *
 * @param consumers the fewest that meet it, or null if no number does
 * @param headroom null without consumers
 */
record GroupPlan(@Nullable Integer consumers, @Nullable Double headroom, GroupReport.Advice advice) {
    /**
     * Plans for the target.
     *
     * @param present the question for the group as it is, or null without members
     * @param evenly the same for about as many consumers that have the assignor's shares and the usual speed
     * @param spread how many consumers would meet the target if each record went to any of them at random, if that is known
     */
    static GroupPlan of(@Nullable Sizing present, Sizing evenly, ServiceTime service, Supplier<OptionalInt> spread) {
        int now = present == null ? 0 : present.pool().servers();
        Double headroom = present == null ? null : present.headroom();
        OptionalInt needed = evenly.fewestServers();
        if (present != null && present.meetsTarget()) {
            return new GroupPlan(
                    Math.min(now, needed.orElse(now)), headroom, new GroupReport.Advice(GroupReport.Remedy.NONE, null));
        } else if (needed.isPresent()) {
            GroupReport.Remedy remedy =
                    needed.getAsInt() > now ? GroupReport.Remedy.ADD_CONSUMERS : GroupReport.Remedy.REBALANCE;
            return new GroupPlan(needed.getAsInt(), headroom, new GroupReport.Advice(remedy, null));
        }
        boolean hopeless = evenly.goal().isBeyond(service);
        OptionalInt lines = hopeless ? OptionalInt.empty() : spread.get();
        GroupReport.Remedy remedy = hopeless
                ? GroupReport.Remedy.FASTER_CONSUMERS
                : lines.orElse(Integer.MAX_VALUE) <= evenly.pool().balancer().mostServers()
                        ? GroupReport.Remedy.SPREAD_LOAD
                        : GroupReport.Remedy.ADD_PARTITIONS;
        return new GroupPlan(
                null, headroom, new GroupReport.Advice(remedy, lines.isPresent() ? lines.getAsInt() : null));
    }
}
