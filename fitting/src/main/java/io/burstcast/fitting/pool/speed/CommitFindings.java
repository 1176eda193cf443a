package io.burstcast.fitting.pool.speed;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.ingest.summary.Histogram;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a window's commits say of a group's consumers.
 *
 * @param own the time per record of each consumer whose speed clearly differs from the others'
 * @param waited the wait that the records had: each interval's replay, from the backlog that it really began with.
 *     It is null for consumers with a style, whose commits do not show when a record began
 */
public record CommitFindings(
        GroupReport.Speed speed,
        Map<String, Double> own,
        @Nullable Wait waited,
        long records) {
    /** With fewer, one odd commit would decide the result. */
    public static final int FEWEST_INTERVALS = 12;

    /** So many commits must have found records waiting beyond doubt, before their backlogs are taken for a queue. */
    private static final int FEWEST_BACKLOGS = 4;

    /** Backlogs that do not follow the traffic by this many standard errors come from pauses or delays, and not from work. */
    private static final double LEAST_AGREEMENT = 2.5;

    /** Trials with real consumers show errors of this size that no amount of data removes. */
    private static final double LEAST_ERROR = 0.04;

    /** The same, for consumers that may commit a poll before they have processed it. */
    private static final double AHEAD_ERROR = 0.12;

    /** Beyond this, a queue is too short to be told from the records' way to their consumer. */
    private static final double MOST_DOUBT = 0.25;

    /** Late timers and a busy broker alone make real commits scatter up to e to this power times as much as their replays. */
    private static final double CLEAR_EXCESS = 0.5;

    /** A consumer is taken to differ when it is off by this much on top of three standard errors. */
    private static final double OWN_SPEED = Math.log(1.2);

    private static final int WAIT_RECORDS = 100_000;

    /** Null while there are too few commits. Earlier ones may have shown a speed, which a mere doubt about the style does not overturn. */
    static @Nullable CommitFindings of(GroupWindow window, GroupReport.@Nullable Speed known) {
        List<CommitInterval> settled =
                window.intervals().stream().filter(CommitInterval::settled).toList();
        if (settled.size() < FEWEST_INTERVALS) {
            return null;
        }
        SpeedFit fit = bestShape(settled);
        long learned = window.asOf() / 1_000;
        Supplier<GroupReport.Speed> bound = () -> new GroupReport.Speed(upperBound(settled), 1, 0, true, learned);
        long backlogs = settled.stream().filter(each -> each.leastAfter() > 0).count();
        boolean queued = backlogs >= FEWEST_BACKLOGS && fit.agreement() >= LEAST_AGREEMENT && fit.doubt() < MOST_DOUBT;
        Map<String, Double> own = queued ? ownSpeeds(settled, fit) : Map.of();
        GroupReport.Speed concurrent = StyleSearch.find(
                settled, fit, own, bound, known != null && StyleSearch.isClear(known.style()), learned);
        boolean serial = known != null && known.style() == null && !known.upperBound();
        if (concurrent != null && (!serial || StyleSearch.isClear(concurrent.style()))) {
            return new CommitFindings(concurrent, Map.of(), null, 0);
        } else if (!own.isEmpty()) {
            List<CommitInterval> usual = settled.stream()
                    .filter(each -> !own.containsKey(each.consumer()))
                    .toList();
            fit = usual.size() < FEWEST_INTERVALS ? fit : bestShape(usual);
        }

        GroupReport.Speed speed = queued
                ? new GroupReport.Speed(
                        fit.mean(),
                        fit.shape().scv(),
                        Math.hypot(window.membership().commitsAhead() ? AHEAD_ERROR : LEAST_ERROR, fit.doubt()),
                        false,
                        learned)
                : bound.get();
        long records =
                window.intervals().stream().mapToLong(CommitInterval::arrived).sum();
        return new CommitFindings(speed, own, waits(window, fit, own, records), records);
    }

    /** The exponential shape stands unless the commits scatter clearly less or more than it would have them. */
    private static SpeedFit bestShape(List<CommitInterval> intervals) {
        SpeedFit middle = SpeedFit.of(intervals, ServiceShape.nearest(1), CommitInterval::after);
        if (Math.abs(middle.excess()) < CLEAR_EXCESS + 2 / Math.sqrt(intervals.size())) {
            return middle;
        }
        SpeedFit other =
                SpeedFit.of(intervals, ServiceShape.nearest(middle.excess() < 0 ? 0 : 3), CommitInterval::after);
        // Constant work scatters less than even the steady shape, which is therefore refused only for explaining too
        // little.
        return middle.excess() > 0 || other.excess() < CLEAR_EXCESS ? other : middle;
    }

    /** Steady consumers can be the slowest for a given backlog, and each commit may have left a record unseen. */
    private static double upperBound(List<CommitInterval> intervals) {
        return SpeedFit.of(intervals, ServiceShape.nearest(0), each -> each.mostAfter() + 1)
                .mean();
    }

    /** Each consumer is compared with the median one, which a single odd consumer does not move. */
    private static Map<String, Double> ownSpeeds(List<CommitInterval> intervals, SpeedFit common) {
        Map<String, SpeedFit> fits = new TreeMap<>();
        Map<String, List<CommitInterval>> byConsumer =
                intervals.stream().collect(Collectors.groupingBy(CommitInterval::consumer));
        byConsumer.forEach((consumer, own) -> {
            if (byConsumer.size() > 1
                    && own.size() >= FEWEST_INTERVALS
                    && own.stream().filter(each -> each.leastAfter() > 0).count() >= FEWEST_BACKLOGS) {
                fits.put(consumer, SpeedFit.of(own, common.shape(), CommitInterval::after, intervals.size()));
            }
        });
        List<SpeedFit> sorted = fits.values().stream()
                .sorted(Comparator.comparingDouble(SpeedFit::mean))
                .toList();
        Map<String, Double> own = new TreeMap<>();
        fits.forEach((consumer, fit) -> {
            SpeedFit median = sorted.get((sorted.size() - 1) / 2);
            if (Math.abs(Math.log(fit.mean() / median.mean()))
                    > OWN_SPEED + 3 * Math.hypot(fit.error(), median.error())) {
                own.put(consumer, fit.mean());
            }
        });
        return own;
    }

    private static Wait waits(GroupWindow window, SpeedFit fit, Map<String, Double> own, long records) {
        Histogram waits = new Histogram();
        double commitInterval = Objects.requireNonNullElse(window.commitInterval(), 0.0);
        for (int draw = 0; draw < Math.max(2, Math.min(16, WAIT_RECORDS / Math.max(1, records))); draw++) {
            for (CommitInterval each : window.intervals()) {
                double mean = own.getOrDefault(each.consumer(), fit.mean());
                IntervalReplay.addWaits(each, fit.shape(), mean, commitInterval, draw, waits);
            }
        }
        return WaitStatistics.of(waits);
    }
}
