package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The servers and the headroom for a target. Searching for them solves the queue five or more times, which is most of a live
 * step. So the last search stands while the model is the same and the queue's figures have hardly moved since. The traffic that
 * fits is then taken to be the same, so the headroom follows the load.
 *
 * @param statistics the predicted value of each of the target's limits
 * @param miss the share of arrivals that miss the target
 */
record CapacitySearch(Sizing sizing, Prediction.Queue queue, List<Double> statistics, double loss, double miss) {
    /** Within this change of the load, and half a server's worth of it, the servers needed seldom change, and then by one. */
    private static final double SAME_LOAD = 0.02;

    private static final double SAME_SERVERS = 0.5;

    /** A wait or a loss that moves by this share of itself, or of its limit, moves the headroom by 1% to 3%. */
    private static final double SAME_FIGURE = 0.1;

    /** {@code previous} is the stream's last prediction, whose answers are at least where the search starts. */
    Prediction.Capacity find(Prediction.Model model, @Nullable Prediction previous) {
        Target target = sizing.goal().target();
        Prediction.Capacity last = previous == null ? null : previous.capacity();
        Integer servers = last == null ? null : last.requiredServers();
        Double headroom = last == null ? null : last.headroom();
        Prediction.Searched then = last == null ? null : last.searched();
        if (previous != null && then != null && headroom != null && isSameQueue(model, previous) && isCloseTo(then)) {
            double carried = headroom * Objects.requireNonNull(previous.queue()).utilization() / queue.utilization();
            boolean met = sizing.meetsTarget();
            if (met == (carried >= 1) && met == (servers != null && servers <= queue.servers())) {
                return new Prediction.Capacity(target.toString(), servers, carried, miss, then, statistics);
            }
        }
        OptionalInt required = servers == null ? sizing.fewestServers() : sizing.fewestServersNear(servers);
        return new Prediction.Capacity(
                target.toString(),
                required.isPresent() ? required.getAsInt() : null,
                headroom == null ? sizing.headroom() : sizing.headroomNear(headroom),
                miss,
                new Prediction.Searched(queue.utilization(), statistic(), loss),
                statistics);
    }

    /** The statistic that is nearest to its limit, on the scale of the first limit. */
    private double statistic() {
        Target target = sizing.goal().target();
        List<Target> limits = target.limits();
        return IntStream.range(0, limits.size())
                .mapToDouble(i ->
                        statistics.get(i) * (target.seconds() / limits.get(i).seconds()))
                .max()
                .orElse(0);
    }

    private boolean isSameQueue(Prediction.Model model, Prediction previous) {
        Prediction.Queue before = previous.queue();
        return before != null
                && previous.model() != null
                && previous.model().basis().equals(model.basis())
                && Objects.requireNonNull(previous.capacity())
                        .target()
                        .equals(sizing.goal().target().toString())
                && before.service().equals(queue.service())
                && Objects.equals(before.shape(), queue.shape())
                && PoolSettings.of(before).equals(PoolSettings.of(queue));
    }

    private boolean isCloseTo(Prediction.Searched then) {
        Target target = sizing.goal().target();
        double moved = Math.abs(queue.utilization() - then.utilization());
        return moved <= SAME_LOAD * then.utilization()
                && moved * queue.servers() <= SAME_SERVERS
                && isClose(statistic(), then.statistic(), target.seconds())
                && isClose(loss, then.loss(), target.allowedLoss());
    }

    private static boolean isClose(double now, double then, double limit) {
        return Math.abs(now - then) <= SAME_FIGURE * Math.max(then, limit / 2);
    }
}
