package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The servers and the headroom for a target. Searching for them solves the queue five or more times, which is most of a live
 * step. So the last search stands while the model is much the same and the queue's figures have hardly moved since. The traffic that
 * fits is then taken to be the same, so the headroom follows the load.
 *
 * @param statistics the predicted value of each of the target's limits
 * @param miss the share of arrivals that miss the target
 */
record CapacitySearch(
        Sizing sizing, Prediction.Queue queue, List<Double> statistics, double meanWait, double loss, double miss) {
    /** Within this change of the load, and half a server's worth of it, the servers needed seldom change, and then by one. */
    private static final double SAME_LOAD = 0.02;

    private static final double SAME_SERVERS = 0.5;

    /** A wait or a loss that moves by this share of itself, or of its limit, moves the headroom by 1% to 3%. */
    private static final double SAME_FIGURE = 0.1;

    /** Mean waits below this share of a service time are mostly the noise of a replay. */
    private static final double NEGLIGIBLE_WAIT = 0.01;

    /** A refit takes in a twentieth of a window, which seldom moves the headroom by 2%. So only one in this many is searched for its own sake. */
    private static final int REFITS_PER_SEARCH = 4;

    /** {@code previous} is the stream's last prediction, whose answers are at least where the search starts. */
    Prediction.Capacity find(Prediction.Model model, @Nullable Prediction previous) {
        Target target = sizing.goal().target();
        Prediction.Capacity last = previous == null ? null : previous.capacity();
        Integer servers = last == null ? null : last.requiredServers();
        Double headroom = last == null ? null : last.headroom();
        Prediction.Searched then = last == null ? null : last.searched();
        if (previous != null
                && then != null
                && headroom != null
                && isSameQueue(model, previous)
                && isCloseTo(then)
                && !hasJumped(previous.predicted())) {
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
                && isMuchTheSame(model, previous.model())
                && Objects.requireNonNull(previous.capacity())
                        .target()
                        .equals(sizing.goal().target().toString())
                && before.service().equals(queue.service())
                && Objects.equals(before.shape(), queue.shape())
                && PoolSettings.of(before).equals(PoolSettings.of(queue));
    }

    /** The refits to search are picked by the digits of their cost, so that streams that started together are not searched together. */
    private static boolean isMuchTheSame(Prediction.Model now, Prediction.Model before) {
        return now.basis().equals(before.basis())
                || (now.basis().requested() == before.basis().requested()
                        && now.kind() == before.kind()
                        && now.phases().size() == before.phases().size()
                        && new SplittableRandom(Double.doubleToLongBits(
                                                now.basis().cost()))
                                        .nextInt(REFITS_PER_SEARCH)
                                != 0);
    }

    private boolean isCloseTo(Prediction.Searched then) {
        Target target = sizing.goal().target();
        double moved = Math.abs(queue.utilization() - then.utilization());
        return moved <= SAME_LOAD * then.utilization()
                && moved * queue.servers() <= SAME_SERVERS
                && isClose(statistic(), then.statistic(), target.seconds())
                && isClose(loss, then.loss(), target.allowedLoss());
    }

    /** New bursts cut the headroom of a pool whose statistic is still far from its limit, and the mean wait shows most of them. */
    private boolean hasJumped(@Nullable Wait before) {
        return before == null || !isClose(meanWait, before.mean(), NEGLIGIBLE_WAIT * queue.serviceMean());
    }

    private static boolean isClose(double now, double then, double limit) {
        return Math.abs(now - then) <= SAME_FIGURE * Math.max(then, limit / 2);
    }
}
