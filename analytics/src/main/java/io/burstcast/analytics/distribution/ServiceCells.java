package io.burstcast.analytics.distribution;

import io.burstcast.model.ServiceTime;
import org.jspecify.annotations.Nullable;

/**
 * Adds a service time to any wait, roughly and quickly. For the tail at a time t, the services up to t are cut into a few cells, each of
 * which stands at its own mean. The services beyond t count exactly.
 */
public final class ServiceCells {
    /** Each costs one tail of the wait. With these, M/M/1's p99 response time is right to 1%. */
    private static final int CELLS = 8;

    /** A cell with a smaller share of the services cannot move a p99.9. */
    private static final double NEGLIGIBLE = 1e-6;

    private final ServiceTime service;
    private volatile @Nullable TabulatedDelay table;

    public ServiceCells(ServiceTime service) {
        this.service = service;
    }

    /** The response time, if each service takes {@code factor} times as long. */
    public TimeDistribution after(TimeDistribution wait, double factor) {
        return new TimeDistribution() {
            @Override
            public double probability() {
                return tail(0);
            }

            @Override
            public double mean() {
                return wait.mean() + factor * service.mean();
            }

            @Override
            public double tail(double seconds) {
                return tailOfSum(wait, factor, seconds);
            }
        };
    }

    private double tailOfSum(TimeDistribution wait, double factor, double seconds) {
        TabulatedDelay times = table;
        if (times == null) {
            times = TabulatedDelay.of(service);
            table = times;
        }
        double meanWait = wait.mean();
        double sum = 0;
        double longer = 1;
        double theirWork = times.mean();
        for (int cell = 1; cell <= CELLS; cell++) {
            double end = seconds / factor * cell / CELLS;
            double beyond = times.tail(end);
            double workBeyond = times.excessOver(end) + end * beyond;
            if (longer - beyond > NEGLIGIBLE) {
                double cellMean = (theirWork - workBeyond) / (longer - beyond);
                double left = Math.max(0, seconds - factor * cellMean);
                // By Markov's inequality, a wait is negligibly often a million times its mean.
                sum += meanWait <= NEGLIGIBLE * left ? 0 : (longer - beyond) * wait.roughTail(left);
            }
            longer = beyond;
            theirWork = workBeyond;
        }
        return Math.min(1, sum + longer);
    }
}
