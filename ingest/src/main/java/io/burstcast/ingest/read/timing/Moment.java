package io.burstcast.ingest.read.timing;

import io.burstcast.ingest.read.detect.TimeColumn;
import io.burstcast.ingest.read.detect.TimeColumnProfile;
import io.burstcast.ingest.read.layout.ColumnName;
import java.util.stream.DoubleStream;

/**
 * A column of times.
 *
 * @param seconds from any origin that all the moments of a sample share
 * @param tick the seconds between two readings of its clock
 */
record Moment(TimeColumn time, ColumnName name, Series seconds, double tick) {
    /** Two clocks, or two calls to one, differ by this many seconds without meaning anything by it. */
    static final double JITTER = 0.002;

    static final double DAY = 86_400;

    static Moment of(TimeColumn time, ColumnName name, Series seconds) {
        double tick = DoubleStream.of(60, 1, 1e-3)
                .filter(step -> (step < 60 || seconds.different() > 2)
                        && seconds.share(value -> Math.abs(value - step * Math.rint(value / step)) < 1e-6) == 1)
                .findFirst()
                .orElse(1e-6);
        return new Moment(time, name, seconds, tick);
    }

    int column() {
        return time.column();
    }

    /** The seconds from an earlier moment to this one. A time of day may have passed midnight. */
    Series since(Moment earlier) {
        Series gaps = seconds.minus(earlier.seconds);
        boolean wraps = time.content().kind == TimeColumnProfile.Kind.CLOCK
                || !time.dates().isEmpty();
        return wraps ? gaps.map(gap -> gap < -DAY / 2 ? gap + DAY : gap) : gaps;
    }

    /** How far rounding alone can put this moment and another apart. */
    double slack(Moment other) {
        return Math.max(tick, other.tick) + JITTER;
    }

    /** Whether this comes no earlier than another. Equal ticks keep the order of two times, and different ones may not. */
    boolean follows(Moment other) {
        double slack = tick == other.tick ? JITTER : slack(other);
        return column() != other.column() && since(other).nearlyAll(gap -> gap >= -slack);
    }

    /** Whether this is the same moment as another, perhaps on a finer or coarser clock. */
    boolean coincides(Moment other) {
        double slack = tick == other.tick ? JITTER : Math.max(tick, other.tick);
        return since(other).share(gap -> Math.abs(gap) < slack) == 1;
    }

    /** Whether many rows have the same value here that differ in another moment, as with the start of a session or a run. */
    boolean isSharedBeside(Moment other) {
        double step = Math.min(1, Math.max(tick, other.tick));
        return seconds.map(value -> Math.floor(value / step)).different()
                < 0.6 * other.seconds.map(value -> Math.floor(value / step)).different();
    }
}
