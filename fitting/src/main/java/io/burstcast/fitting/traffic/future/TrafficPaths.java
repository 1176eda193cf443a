package io.burstcast.fitting.traffic.future;

import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.fitting.traffic.cycle.Cycle;
import java.util.Arrays;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.StatUtils;

/** Equally likely futures of a stream: for each path, the arrivals in each cell of a stretch. */
public final class TrafficPaths {
    /** Four times as many make forecasts only 0.7% more accurate on the real traces. */
    public static final int PATHS = 64;

    private static final int CELLS_OF_AN_HOUR = 12;

    private final PastTraffic past;
    private final double cell;
    private final double[][] counts;

    TrafficPaths(PastTraffic past, double cell, double[][] counts) {
        this.past = past;
        this.cell = cell;
        this.counts = counts;
    }

    /**
     * An hour of which only the cycle is known, as when a schedule is drawn up. The paths have the levels that such an hour has from
     * day to day, and the bursts that the past shows within five minutes.
     *
     * @param start in epoch seconds
     */
    public static TrafficPaths usualHour(PastTraffic past, Cycle cycle, double start) {
        double cell = 3600.0 / CELLS_OF_AN_HOUR;
        double[][] counts = new double[PATHS][CELLS_OF_AN_HOUR];
        NormalDistribution normal = new NormalDistribution(null, 0, 1);
        double dispersion = past.dispersionWithin(cell, cell);
        for (int path = 0; path < PATHS; path++) {
            double level = Math.exp(
                    Math.sqrt(cycle.drift().variance()) * normal.inverseCumulativeProbability((path + 0.5) / PATHS));
            for (int k = 0; k < CELLS_OF_AN_HOUR; k++) {
                // The cycle is read at the middle of each quarter, since nearer the ends it blends in the next hour.
                double middle = (Math.floor(k * cell / 900) + 0.5) * 900;
                double mean = level * cell * cycle.rate(start + middle);
                counts[path][k] = Draws.count(mean, dispersion / 4, Draws.start(Draws.Use.COUNTS, path) + k);
            }
        }
        return new TrafficPaths(past, cell, counts);
    }

    /** The length of a cell in seconds. */
    public double cell() {
        return cell;
    }

    /** The length of the stretch. */
    public double seconds() {
        return cell * counts[0].length;
    }

    /** The arrivals a second of the middle path. */
    public double medianRate() {
        return Arrays.stream(counts).mapToDouble(StatUtils::sum).sorted().toArray()[PATHS / 2] / seconds();
    }

    /**
     * The rate that the past has had and the stretch will keep. A pool that cannot carry it is overloaded. One that a passing burst
     * outruns is not, and is judged by the waits that the burst causes.
     */
    public double lastingRate() {
        return Math.min(medianRate(), past.count(-past.span(), 0) / past.span());
    }

    /** The arrivals in each cell of a path, which need not be whole. The caller must not change them. */
    public double[] counts(int path) {
        return counts[path];
    }

    /** The index of dispersion, at a width, of the arrivals within a cell. */
    public double dispersion(double width) {
        return past.dispersionWithin(cell, width);
    }
}
