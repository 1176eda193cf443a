package io.burstcast.analytics.engine.traffic;

import io.burstcast.analytics.distribution.ServiceCells;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.model.ServiceTime;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;

/**
 * What counts do not show: how requests bunch up within a bin, and how much work each brings. All futures of a stretch share one,
 * so that what follows from it is worked out once.
 */
public final class BinModel {
    private final double width;
    private final DoubleUnaryOperator dispersion;
    private final ServiceTime work;
    private final double scv;
    private final double skew;
    private final ServiceCells cells;
    private final Map<Line, BinVariability> variabilities = new ConcurrentHashMap<>();

    private record Line(int slots, double speed, int hosts, double noise) {}

    /**
     * Describes bins of a width in seconds.
     *
     * @param dispersion takes a width, up to that of a bin, to the variance of counts over their mean, given the bin's count
     */
    public BinModel(double width, DoubleUnaryOperator dispersion, ServiceTime work) {
        this(width, dispersion, work, new ServiceCells(work));
    }

    private BinModel(double width, DoubleUnaryOperator dispersion, ServiceTime work, ServiceCells cells) {
        this.width = width;
        this.dispersion = dispersion;
        this.work = work;
        this.cells = cells;
        scv = work.scv();
        skew = Math.pow(work.moment(3) / work.moment(2), 2) / work.moment(2);
    }

    /** Higher bursts multiply the part of the dispersion that is above Poisson's. Paced requests stay paced. */
    public BinModel busier(double factor) {
        return new BinModel(
                width, within -> dispersion(within) + (factor - 1) * Math.max(0, dispersion(within) - 1), work, cells);
    }

    BinModel withWork(ServiceTime other) {
        return new BinModel(width, dispersion, other);
    }

    public double width() {
        return width;
    }

    public ServiceTime work() {
        return work;
    }

    /** That of the work, which takes a pass over a histogram to find. */
    public double scv() {
        return scv;
    }

    /** E[S³]² / E[S²]³ of the work S, which is about 1 over the share of the requests that make its variance. */
    public double skew() {
        return skew;
    }

    public ServiceCells cells() {
        return cells;
    }

    double dispersion(double within) {
        return dispersion.applyAsDouble(within);
    }

    /** What the bunching means for one host of a pool. */
    public BinVariability at(Pool pool, Host host) {
        int hosts = pool.hosts().size();
        return variabilities.computeIfAbsent(
                new Line(host.slots(), host.speed(), hosts, pool.balancer().noise(hosts)),
                line -> new BinVariability(this, host, hosts, line.noise));
    }
}
