package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.fitting.ObservedQueue;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.answer.forecast.Futures;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** A consumer group as a forecast starts from it: its consumers, and the records that wait on each partition. */
public final class GroupLines implements ObservedQueue {
    private final CountedTraffic window;
    private final Pool present;
    private final double speedError;
    private final double[] lags;

    /** The error is the relative standard error of the time per record. */
    GroupLines(GroupWindow group, CountedTraffic window, Pool present, double speedError) {
        this.window = window;
        this.present = present;
        this.speedError = speedError;
        List<PartitionId> partitions = group.membership().partitions();
        Set<PartitionId> unowned = new HashSet<>(partitions);
        group.membership().members().forEach(member -> member.partitions().forEach(unowned::remove));
        lags = new double[partitions.size()];
        for (GroupWindow.Lag lag : group.lags()) {
            Membership.Member member = lag.member();
            Set<PartitionId> own = member == null ? unowned : Set.copyOf(member.partitions());
            spread(
                    (double) lag.records(),
                    IntStream.range(0, lags.length)
                            .filter(i -> own.contains(partitions.get(i)))
                            .toArray());
        }
    }

    /** A consumer serves in order of arrival, so its lag lies on its partitions as its traffic does. */
    private void spread(double records, int[] partitions) {
        double rate = Arrays.stream(partitions)
                .mapToDouble(partition -> window.rates()[partition])
                .sum();
        for (int partition : partitions) {
            lags[partition] = records * (rate > 0 ? window.rates()[partition] / rate : 1.0 / partitions.length);
        }
    }

    @Override
    public double waiting() {
        return StatUtils.sum(lags);
    }

    /** The mean wait of a record that comes now, in seconds. */
    public double backlog() {
        double[] shares = present.balancer().split(GroupFutures.shares(window), present.hosts());
        double[] waiting = present.balancer().split(lags, present.hosts());
        return IntStream.range(0, shares.length)
                .mapToDouble(host -> shares[host]
                        * waiting[host]
                        * window.work().mean()
                        / present.hosts().get(host).throughput())
                .sum();
    }

    /** The pool that is nearest to it, with a line at each server. */
    public ChosenQueue asPool() {
        return new ChosenQueue(
                window.work(),
                new PoolSettings(Math.min(ServerLimit.MOST, present.servers()), Routing.RANDOM),
                null,
                List.of());
    }

    /** Deals the futures of the group's whole traffic to its partitions. */
    public Futures futures(TrafficPaths paths) {
        return new GroupFutures(paths, window, present, lags, speedError);
    }
}
