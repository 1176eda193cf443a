package io.burstcast.fitting.pool.speed;

import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.ingest.summary.Histogram;

/** Replays the time between two commits, from the backlog that the first of them really had. */
final class IntervalReplay {
    private IntervalReplay() {}

    /** The records that have not started by the second commit, in one draw. */
    static double backlogAfter(CommitInterval interval, ServiceShape shape, double mean, int draw) {
        double end = interval.seconds();
        double[] waiting = {0};
        LineReplay.Sink count = (records, firstWait, lastWait, firstStart, lastStart) -> {
            if (lastStart > end) {
                waiting[0] += firstStart > end ? records : records * (lastStart - end) / (lastStart - firstStart);
            }
        };
        LineReplay line = new LineReplay(shape, mean, seed(interval, draw), count);
        line.inherit(interval.before(), count);
        line.pass(interval.arrivals(), end / interval.arrivals().length, 1);
        return waiting[0];
    }

    /**
     * Adds the waits of the interval's records, in one draw.
     *
     * @param commitInterval the usual time between commits
     */
    static void addWaits(
            CommitInterval interval,
            ServiceShape shape,
            double mean,
            double commitInterval,
            int draw,
            Histogram waits) {
        LineReplay line = new LineReplay(shape, mean, seed(interval, draw), LineReplay.into(waits));
        // A consumer at work would have committed sooner, so it stood still for all but the time that its records took.
        double working = interval.consumed() * mean;
        boolean stalled = interval.seconds() > 3 * (commitInterval + working) + 2;
        line.pause(Math.max(interval.paused(), stalled ? interval.seconds() - working - commitInterval / 2 : 0));
        line.inherit(interval.before(), (records, firstWait, lastWait, firstStart, lastStart) -> {});
        line.pass(interval.arrivals(), interval.seconds() / interval.arrivals().length, 1);
    }

    private static long seed(CommitInterval interval, int draw) {
        return (interval.end() * 31 + interval.consumer().hashCode()) * 1_000_003 + draw;
    }
}
