package io.burstcast.fitting.pool.speed;

import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * How the time for a record varies about its mean, as a table of equally likely values whose mean is 1. Drawing from a
 * table takes one random number whatever the distribution, so replays of different means stay comparable draw by draw.
 */
public final class ServiceShape {
    private static final int SIZE = 4096;

    /** Nearly constant, exponential, and heavy-tailed: commits cannot tell finer differences apart. */
    static final List<ServiceShape> CANDIDATES =
            List.of(of(ServiceTime.gamma(1, 0.1)), of(ServiceTime.exponential(1)), of(ServiceTime.lognormal(1, 3)));

    private final ServiceTime unit;
    private final double[] values = new double[SIZE];

    private ServiceShape(ServiceTime service) {
        unit = service.withMean(1);
        // Means of equal slices of a larger sample keep its tail, which a sample of the table's own size would leave to
        // luck.
        int slice = 16;
        RandomGenerator random = new SplittableRandom(1);
        double[] sample = DoubleStream.generate(() -> unit.sample(random))
                .limit((long) SIZE * slice)
                .sorted()
                .toArray();
        double mean = StatUtils.mean(sample);
        Arrays.setAll(values, index -> StatUtils.mean(sample, index * slice, slice) / mean);
    }

    private static ServiceShape of(ServiceTime service) {
        return new ServiceShape(service);
    }

    /** The candidate whose variability is nearest. */
    public static ServiceShape nearest(double scv) {
        return Collections.min(CANDIDATES, Comparator.comparingDouble(shape -> Math.abs(shape.scv() - scv)));
    }

    double scv() {
        return unit.scv();
    }

    public ServiceTime withMean(double mean) {
        return unit.withMean(mean);
    }

    double draw(RandomGenerator random) {
        return values[random.nextInt() & (SIZE - 1)];
    }
}
