package io.burstcast.fitting.answer.forecast;

import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.outcome.FiniteOutcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.analytics.engine.traffic.Draws;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.fitting.traffic.future.TrafficPaths;
import io.burstcast.model.ServiceTime;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** The futures of a stream whose requests may go to any server. */
public final class PoolFutures implements Futures {
    private final TrafficPaths paths;
    private final BinModel bins;
    private final double[] rates;
    private final Pool present;
    private final Start start;
    private final double growth;

    /**
     * The queue at the start of the stretch.
     *
     * @param waiting the requests that wait, by the number of servers
     * @param busy how many servers the latest requests keep busy
     * @param serviceError the relative standard error of the mean service time
     */
    public record Start(IntToDoubleFunction waiting, double busy, double serviceError) {}

    public PoolFutures(TrafficPaths paths, ServiceTime service, double lastingRate, Pool present, Start start) {
        this(paths, service, lastingRate, present, start, 1);
    }

    /** With a factor on all traffic. */
    PoolFutures(TrafficPaths paths, ServiceTime service, double lastingRate, Pool present, Start start, double growth) {
        this.paths = paths;
        this.growth = growth;
        BinModel usual = new BinModel(paths.cell(), paths::dispersion, service);
        this.bins = growth == 1 ? usual : usual.busier(growth);
        this.rates = new double[] {growth * lastingRate};
        this.present = present;
        this.start = start;
    }

    @Override
    public Pool present() {
        return present;
    }

    @Override
    public double seconds() {
        return paths.seconds();
    }

    @Override
    public Traffic lasting() {
        return traffic(0, 0);
    }

    @Override
    public IntFunction<FiniteOutcome> in(Pool pool) {
        double waiting = start.waiting.applyAsDouble(pool.servers());
        return path -> Engine.serve(traffic(path, waiting), pool);
    }

    private CountedTraffic traffic(int path, double waiting) {
        CountedTraffic.Future future = new CountedTraffic.Future(
                path, new double[] {waiting}, start.busy, Draws.slowness(start.serviceError, path));
        return new CountedTraffic(bins, new double[][] {paths.counts(path)}, growth, rates, future);
    }
}
