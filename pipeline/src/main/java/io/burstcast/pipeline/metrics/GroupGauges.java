package io.burstcast.pipeline.metrics;

import io.burstcast.fitting.GroupReport;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The metrics that only a consumer group's stream has. They stay while the stream is idle, since its lag still holds. */
final class GroupGauges {
    static final List<StreamGauges.Metric> ALL = List.of(
            metric(
                    "state",
                    "1 for what the group is doing",
                    (group, series) -> series.add(1, "state", group.state().label())),
            known("members", "Members of the group, with or without partitions", GroupReport::members),
            known("partitions", "Partitions that the group reads", GroupReport::partitions),
            part(
                    "lag_records",
                    "Records that waited at the last commits, or wait now if one is overdue",
                    GroupReport::lag,
                    GroupReport.Lag::records),
            part("lag_seconds", "Age of the oldest of those records", GroupReport::lag, GroupReport.Lag::seconds),
            part(
                    "lag_estimated",
                    "1 while the backlog is older than the window, and only sampled",
                    GroupReport::lag,
                    lag -> lag.estimated() ? 1 : null),
            known(
                    "drain_seconds",
                    "Time until every consumer has caught up; absent if one never would",
                    GroupReport::drainSeconds),
            known("commit_interval_seconds", "Usual time between a consumer's commits", GroupReport::commitInterval),
            part(
                    "service_bound_seconds",
                    "Most that a record can take, for a group that was never seen to queue",
                    GroupReport::speed,
                    speed -> speed.upperBound() ? speed.mean() : null),
            part(
                    "busiest_utilization_ratio",
                    "Work over capacity of the busiest consumer",
                    GroupGauges::busiest,
                    GroupReport.Consumer::utilization),
            metric("busiest_consumer", "1 for the busiest consumer", (group, series) -> {
                GroupReport.Consumer busiest = busiest(group);
                if (busiest != null) {
                    series.add(1, "consumer", busiest.name(), "host", busiest.host());
                }
            }),
            metric(
                    "hottest_partition_ratio",
                    "Share of the records on the partition with the most",
                    (group, series) -> {
                        GroupReport.Partition hottest = group.hottest();
                        if (hottest != null) {
                            series.add(hottest.share(), "partition", hottest.name());
                        }
                    }),
            metric("remedy", "1 for what has to change to meet the target", (group, series) -> {
                GroupReport.Advice advice = group.advice();
                if (advice != null) {
                    series.add(1, "remedy", advice.remedy().label());
                }
            }),
            part(
                    "required_partitions",
                    "Evenly loaded partitions that would meet the target, where more consumers do not",
                    GroupReport::advice,
                    GroupReport.Advice::partitions));

    private GroupGauges() {}

    private static GroupReport.@Nullable Consumer busiest(GroupReport group) {
        return group.consumers().isEmpty() ? null : group.consumers().get(0);
    }

    private static StreamGauges.Metric metric(String name, String help, StreamGauges.Source<GroupReport> source) {
        return new StreamGauges.Metric("group_" + name, help, (report, series) -> {
            GroupReport group = report.group();
            if (group != null) {
                source.read(group, series);
            }
        });
    }

    private static StreamGauges.Metric known(String name, String help, Function<GroupReport, @Nullable Number> value) {
        return metric(
                name,
                help,
                (group, series) -> series.add(group.state() == GroupReport.State.UNKNOWN ? null : value.apply(group)));
    }

    private static <T> StreamGauges.Metric part(
            String name, String help, Function<GroupReport, @Nullable T> part, Function<T, @Nullable Number> value) {
        return known(name, help, group -> {
            T found = part.apply(group);
            return found == null ? null : value.apply(found);
        });
    }
}
