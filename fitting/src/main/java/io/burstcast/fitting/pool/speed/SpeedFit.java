package io.burstcast.fitting.pool.speed;

import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.model.internal.Cancellation;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * The time per record at which replays end with the backlogs that the commits showed. Each interval is replayed from its
 * own first backlog, so a consumer that is never idle gives its throughput, and one that often is gives the time that
 * explains its queues.
 *
 * @param error the standard error of the logarithm of the mean
 * @param bias how far that logarithm may be off however many commits there are. It is large where queues are short
 * @param excess the logarithm of the commits' scatter about the replays over the replays' own: near 0 for the right shape
 * @param agreement the correlation of replayed and real backlogs, in standard errors
 */
record SpeedFit(ServiceShape shape, double mean, double error, double bias, double excess, double agreement) {
    /** Kafka cannot deliver a record in less. */
    private static final double FASTEST = 1e-7;

    /** The draws of all intervals together. Their noise then adds little to that of the commits. */
    private static final int REPLAYS = 1_500;

    /** The step, in the logarithm of the mean, over which the slope is measured. */
    private static final double STEP = 0.05;

    /** A record may reach its consumer this much later, or sooner, than it reaches the service. */
    private static final double TRANSIT_SECONDS = 0.025;

    /** Some clients commit the record in hand and others do not, which moves a busy consumer's backlog by about this. */
    private static final double IN_HAND = 0.3;

    /** The relative error of the mean, at about 95%. */
    double doubt() {
        return Math.hypot(2 * error, bias);
    }

    /** Fits one shape to the given backlogs at the intervals' ends. */
    static SpeedFit of(List<CommitInterval> intervals, ServiceShape shape, ToLongFunction<CommitInterval> backlog) {
        return of(intervals, shape, backlog, intervals.size());
    }

    /** The same for a part of {@code all} intervals, at that part of the cost. */
    static SpeedFit of(
            List<CommitInterval> intervals, ServiceShape shape, ToLongFunction<CommitInterval> backlog, int all) {
        int draws = Math.max(3, Math.min(24, REPLAYS / all));
        UnivariateFunction surplus = log -> intervals.stream()
                .mapToDouble(each ->
                        residual(each, replay(each, shape, Math.exp(log), draws).getMean(), backlog, Math.exp(log)))
                .sum();
        double seconds = intervals.stream().mapToDouble(CommitInterval::seconds).sum();
        long consumed = intervals.stream()
                .mapToLong(each -> Math.max(0, each.consumed()))
                .sum();
        // No consumer is slower than the time that it had. Skipped records can fake a higher throughput, hence the
        // search.
        double high = Math.log(1.5 * seconds / Math.max(1, consumed));
        for (int tries = 0; tries < 12 && surplus.value(high) <= 0; tries++) {
            high += 1;
        }
        double low = high - 1;
        while (low > Math.log(FASTEST) && surplus.value(low) >= 0) {
            high = low;
            low -= 1.5;
        }
        double root = surplus.value(low) >= 0 || surplus.value(high) < 0
                ? low
                : new BrentSolver(2e-3).solve(100, surplus, low, high);
        double slope = (surplus.value(root + STEP) - surplus.value(root - STEP)) / (2 * STEP);
        return judge(intervals, shape, backlog, Math.exp(root), slope, draws);
    }

    private static SpeedFit judge(
            List<CommitInterval> intervals,
            ServiceShape shape,
            ToLongFunction<CommitInterval> backlog,
            double mean,
            double slope,
            int draws) {
        SimpleRegression likeness = new SimpleRegression();
        double squares = 0;
        double scatter = 0;
        double expected = 0;
        double unclear = 0;
        for (CommitInterval each : intervals) {
            SummaryStatistics replayed = replay(each, shape, mean, draws);
            double residual = residual(each, replayed.getMean(), backlog, mean);
            double mistimed = each.doubt() * Math.min(replayed.getMean() / Math.max(mean, each.doubt()), 1 / mean);
            // Without these weights, the few intervals with the longest queues would decide the shape.
            double weight = 1 / (1 + replayed.getMean());
            squares += residual * residual;
            scatter += weight * residual * residual;
            expected += weight
                    * (replayed.getVariance() * (1 + 1.0 / draws)
                            + 2 * mistimed * mistimed / 3
                            + IN_HAND * Math.min(1, replayed.getMean()));
            // Where the line cannot have emptied, the same error is in both backlogs and cancels.
            double rate = each.arrived() / each.seconds();
            unclear += each.before() * mean < each.seconds()
                    ? TRANSIT_SECONDS * rate + IN_HAND * Math.min(1, rate * mean)
                    : 0;
            likeness.addData(Math.sqrt(replayed.getMean()), Math.sqrt((double) backlog.applyAsLong(each)));
        }
        double agreement = likeness.getR() * Math.sqrt(intervals.size());
        return new SpeedFit(
                shape,
                mean,
                slope > 0 ? Math.sqrt(squares) / slope : Double.POSITIVE_INFINITY,
                slope > 0 ? unclear / slope : 0,
                expected > 0 && scatter > 0 ? Math.log(scatter / expected) : 0,
                Double.isNaN(agreement) ? 0 : agreement);
    }

    /** What it gives for each of these commits, where some consumers have a mean of their own. */
    CommitStretches.Backlogs backlogs(List<CommitInterval> intervals, Map<String, Double> own) {
        int draws = Math.max(3, Math.min(24, REPLAYS / intervals.size()));
        List<SummaryStatistics> replays = intervals.stream()
                .map(each -> replay(each, shape, own.getOrDefault(each.consumer(), mean), draws))
                .toList();
        return new CommitStretches.Backlogs(
                replays.stream().mapToDouble(SummaryStatistics::getMean).toArray(),
                replays.stream().mapToDouble(each -> each.getVariance() / draws).toArray(),
                1);
    }

    private static SummaryStatistics replay(CommitInterval interval, ServiceShape shape, double mean, int draws) {
        Cancellation.check();
        SummaryStatistics backlogs = new SummaryStatistics();
        for (int draw = 0; draw < draws; draw++) {
            backlogs.addValue(IntervalReplay.backlogAfter(interval, shape, mean, draw));
        }
        return backlogs;
    }

    /**
     * The replayed backlog less the real one, cut off at about five standard deviations of what chance and a mistimed commit
     * can do. A stall or a skip then weighs no more than any other interval.
     */
    private static double residual(
            CommitInterval interval, double replayed, ToLongFunction<CommitInterval> backlog, double mean) {
        double served = Math.min((double) interval.before() + interval.arrived(), interval.seconds() / mean);
        double most = 2 + 5 * Math.sqrt(served) + 4 * served * Math.min(1, interval.doubt() / interval.seconds());
        return Math.max(-most, Math.min(most, replayed - backlog.applyAsLong(interval)));
    }
}
