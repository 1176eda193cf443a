package io.burstcast.fitting.traffic.future;

import io.burstcast.fitting.traffic.cycle.Cycle;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * The shape that traffic follows apart from its bursts and its level: the cycle, times the trend of the latest counts against it, times
 * any shift in them that is left.
 * Times are seconds, and the present is 0.
 */
final class Baseline {
    /** The trend is a line through this many counts, from the last so many stretches. */
    private static final int COUNTS = 8;

    private static final int STRETCHES = 4;

    /** A slope counts by 1 − (this / t)², where t is its Student's ratio. Bursts often reach the usual 2, and seldom 4. */
    private static final double SIGNIFICANT = 4;

    /** The cycle is sampled this often, which is three times in each of its quarters of an hour. */
    private static final double SAMPLE_SECONDS = 300;

    private final Cycle cycle;
    private final double now;
    private final double reach;
    private double slope;
    private LevelShift shift = LevelShift.NONE;

    Baseline(PastTraffic past, Cycle cycle, double now, double ahead, boolean trend) {
        this.cycle = cycle;
        this.now = now;
        reach = Math.min(past.span(), STRETCHES * ahead);
        if (trend) {
            slope = slopeOf(past);
            shift = shiftOf(past);
        }
    }

    private LevelShift shiftOf(PastTraffic past) {
        double width = Math.min(past.span(), STRETCHES * reach) / LevelShift.CELLS;
        double[] counts = new double[LevelShift.CELLS];
        double[] expected = new double[LevelShift.CELLS];
        for (int i = 0; i < counts.length; i++) {
            double from = (i - counts.length) * width;
            counts[i] = past.count(from, from + width);
            expected[i] = expected(from, from + width);
        }
        return LevelShift.find(counts, expected, width);
    }

    /** The squared coefficient of variation of the cycle's rate over the last so many seconds. */
    double variability(double span) {
        SummaryStatistics rates = new SummaryStatistics();
        for (int i = 0; i < LevelShift.CELLS; i++) {
            rates.addValue(cycle.rate(now - (i + 0.5) * span / LevelShift.CELLS));
        }
        return rates.getPopulationVariance() / (rates.getMean() * rates.getMean());
    }

    LevelShift shift() {
        return shift;
    }

    /** Of the logarithm of the rate, per second. */
    private double slopeOf(PastTraffic past) {
        SimpleRegression line = new SimpleRegression();
        double width = reach / COUNTS;
        for (int i = -COUNTS; i < 0; i++) {
            double count = past.count(i * width, (i + 1) * width);
            if (count < 1) {
                return 0;
            }
            line.addData(i * width, Math.log(count / expected(i * width, (i + 1) * width)));
        }
        double doubt = SIGNIFICANT * line.getSlopeStdErr() / line.getSlope();
        return Math.abs(doubt) < 1 ? line.getSlope() * (1 - doubt * doubt) : 0;
    }

    boolean hasCycle() {
        return cycle.period() != Cycle.Period.NONE;
    }

    /** The count between two times at a level of 1. */
    double expected(double from, double to) {
        int samples = hasCycle() ? (int) Math.ceil((to - from) / SAMPLE_SECONDS) : 1;
        double sum = 0;
        for (int i = 0; i < samples; i++) {
            sum += cycle.rate(now + from + (i + 0.5) * (to - from) / samples);
        }
        return sum / samples * (to - from) * trend((from + to) / 2) * shift.between(from, to);
    }

    /** Ahead, a rise goes on in a straight line, and fades over as long as it has been seen. */
    private double trend(double time) {
        if (slope == 0) {
            return 1;
        }
        double change = slope * (time < 0 ? Math.max(time, -reach) : -reach * Math.expm1(-time / reach));
        return time > 0 && change > 0 ? 1 + change : Math.exp(change);
    }
}
