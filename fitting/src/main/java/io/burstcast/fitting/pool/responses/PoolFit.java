package io.burstcast.fitting.pool.responses;

import io.burstcast.analytics.Routing;
import java.util.Arrays;

/**
 * The service times that one pool implies for a sample on a fine clock, and how likely that makes the sample.
 *
 * <p>On a shared line, a request starts at the later of its arrival and the c-th latest end among earlier arrivals. With
 * round-robin it follows the request that came c places before. Random routing hides whom it follows: see {@link LaneFilter}.
 */
final class PoolFit {
    /** Times that differ by less than this share of a quiet request's are the same to a proxy and a scheduler. */
    private static final double NOISE = 0.02;

    /** The density for random routing is made from one pass of the filter and used in the next. */
    private static final int FILTER_PASSES = 3;

    /** The first pass gives only a start for the others, for which this many requests are plenty. */
    private static final int FIRST_PASS_REQUESTS = 4096;

    final RequestSample sample;
    final ServerPool pool;
    final double unit;
    final double[] services;
    final ServiceDensity density;

    /** The log density of each request's end, given those of the earlier arrivals. */
    final double[] terms;

    final double score;

    private PoolFit(
            RequestSample sample,
            ServerPool pool,
            double unit,
            double[] services,
            ServiceDensity density,
            double[] terms) {
        this.sample = sample;
        this.pool = pool;
        this.unit = unit;
        this.services = services;
        this.density = density;
        this.terms = terms;
        double sum = 0;
        for (double term : terms) {
            sum += term;
        }
        score = sum;
    }

    /** The least difference of times that means anything in this sample. */
    static double unitOf(RequestSample sample) {
        double quiet = sample.quietMean();
        double least = sample.lengthOfRank(sample.size() / 10);
        return Math.max(2 * sample.tick, NOISE * Math.min(quiet, least));
    }

    static PoolFit of(RequestSample sample, ServerPool pool, double unit) {
        if (pool.routing() != Routing.RANDOM) {
            double[] services = services(sample, pool);
            return of(sample, pool, unit, services, new ServiceDensity(services, unit));
        }
        PoolFit fit = of(
                sample.slice(0, Math.min(FIRST_PASS_REQUESTS, sample.size())),
                pool,
                unit,
                new ServiceDensity(
                        Arrays.stream(sample.quiet())
                                .mapToDouble(sample::length)
                                .toArray(),
                        unit));
        for (int pass = 1; pass < FILTER_PASSES; pass++) {
            fit = of(sample, pool, unit, new ServiceDensity(fit.services, unit));
        }
        return fit;
    }

    /** The pool with a density of service times that is already known. */
    static PoolFit of(RequestSample sample, ServerPool pool, double unit, ServiceDensity density) {
        if (pool.routing() != Routing.RANDOM) {
            return of(sample, pool, unit, services(sample, pool), density);
        }
        LaneFilter filter = new LaneFilter(sample, pool.servers(), density);
        return new PoolFit(sample, pool, unit, filter.services, density, filter.terms);
    }

    private static PoolFit of(
            RequestSample sample, ServerPool pool, double unit, double[] services, ServiceDensity density) {
        double[] terms = new double[services.length];
        for (int i = 0; i < terms.length; i++) {
            terms[i] = density.logAt(services[i]);
        }
        return new PoolFit(sample, pool, unit, services, density, terms);
    }

    /** For a shared line or round-robin. */
    static double[] services(RequestSample sample, ServerPool pool) {
        double[] services = new double[sample.size()];
        int servers = Math.min(pool.servers(), services.length);
        boolean shared = pool.routing() == Routing.SHARED && servers < services.length;
        // On a shared line, these are the latest ends in rising order. A new end seldom passes more than a few of them.
        double[] ends = new double[services.length];
        for (int i = 0; i < services.length; i++) {
            double end = sample.end[i];
            services[i] = end - (i < servers ? sample.arrival[i] : Math.max(sample.arrival[i], ends[i - servers]));
            int at = i;
            for (; shared && at > Math.max(0, i - servers) && ends[at - 1] > end; at--) {
                ends[at] = ends[at - 1];
            }
            ends[at] = end;
        }
        return services;
    }

    /**
     * The requests whose service time can be believed. The others are at an edge of the sample, where the request that they
     * followed may be missing, or came so close to another that the two may have changed places.
     */
    boolean[] certain() {
        int size = sample.size();
        boolean lanes = pool.routing() != Routing.SHARED;
        int complete = sample.completeUpTo();
        boolean[] certain = new boolean[size];
        int count = 0;
        for (int i = 0; i < size; i++) {
            boolean inside = lanes
                    ? sample.arrival[i] >= sample.firstEnd && i < complete
                    : sample.end[i] - services[i] >= sample.firstEnd;
            boolean follows =
                    pool.routing() != Routing.ROUND_ROBIN || (i >= pool.servers() && standsAlone(i - pool.servers()));
            certain[i] = pool.isAmple() || (inside && follows && standsAlone(i));
            count += certain[i] ? 1 : 0;
        }
        // At high rates nearly every arrival has a close neighbour, and leaving them all out would be the greater
        // error.
        for (int i = 0; count < size / 8 && i < size; i++) {
            certain[i] = sample.end[i] - services[i] >= sample.firstEnd || i >= size / 2;
        }
        return certain;
    }

    private boolean standsAlone(int i) {
        double close = 1.5 * sample.tick;
        return (i == 0 || sample.arrival[i] - sample.arrival[i - 1] > close)
                && (i + 1 == sample.size() || sample.arrival[i + 1] - sample.arrival[i] > close);
    }
}
