package io.burstcast.analytics.engine.approximation;

import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.model.ServiceTime;
import java.util.stream.DoubleStream;

/**
 * What is left of a service at an arbitrary time, R, in units of the mean service time. Each grain below is the mean of the
 * exponential service that behaves like the real one in one respect, and so is 1 if the real one is exponential.
 */
final class RemainingService {
    /** The grid starts well below the first of 10,000 services to end, and its steps keep errors below 0.1%. */
    private static final double FIRST = 1e-6;

    private static final double STEP = 1.08;

    private final double[] times;

    /** P(R > t) at each time. */
    private final double[] tails;

    RemainingService(ServiceTime service) {
        TabulatedDelay table = TabulatedDelay.of(service);
        times = DoubleStream.concat(
                        DoubleStream.of(0),
                        DoubleStream.iterate(
                                FIRST, t -> table.excessOver(t / STEP * service.mean()) > 0, t -> t * STEP))
                .toArray();
        tails = DoubleStream.of(times)
                .map(t -> table.excessOver(t * service.mean()) / table.mean())
                .toArray();
    }

    /**
     * The time until the first of several busy servers is free.
     *
     * @param spread its second moment over that of an exponential time with the same mean
     */
    record FirstFree(double mean, double spread) {}

    /** For any real number of servers. Their number times the mean falls from (1 + SCV)/2 for one towards 1 for many. */
    FirstFree firstOf(double servers) {
        double mean = 0;
        double halfSquare = 0;
        for (int i = 1; i < times.length; i++) {
            double area = width(i) * Math.pow((tails[i - 1] + tails[i]) / 2, servers);
            mean += area;
            halfSquare += area * middle(i);
        }
        return new FirstFree(mean, halfSquare / (mean * mean));
    }

    /**
     * The grain with which bursts that fade at the given rate make the number in service vary as much. That variance is
     * proportional to E[exp(−rate·|R1 − R2|)] for two independent remainders, which is 1/(1 + rate·grain) for exponential ones.
     */
    double grainOfOverlap(double rate) {
        double overlap = 0;
        double earlier = 0;
        for (int i = 1; i < times.length; i++) {
            double mass = tails[i - 1] - tails[i];
            double fading = Math.exp(-rate * width(i) / 2);
            overlap += mass * (2 * earlier * fading + mass * Math.exp(-rate * width(i) / 3));
            earlier = (earlier * fading + mass) * fading;
        }
        return (1 / overlap - 1) / rate;
    }

    /** The grain whose remainder has the same Laplace transform at the given rate. */
    double grainOfTransform(double rate) {
        double transform = 0;
        for (int i = 1; i < times.length; i++) {
            transform += (tails[i - 1] - tails[i]) * Math.exp(-rate * middle(i));
        }
        return (1 / transform - 1) / rate;
    }

    private double width(int cell) {
        return times[cell] - times[cell - 1];
    }

    private double middle(int cell) {
        return (times[cell] + times[cell - 1]) / 2;
    }
}
