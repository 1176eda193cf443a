package io.burstcast.fitting.traffic.fit;

import io.burstcast.analytics.engine.fluid.FluidPool;
import io.burstcast.analytics.engine.outcome.SampledTimes;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.model.ServiceTime;
import java.util.List;

/** The moments of the wait that a fit aims for at several loads: one exponential server, in units of the mean gap. */
final class BacklogTargets {
    /**
     * They span the loads that AccuracyTrials scores, 0.3 to 0.85. Each costs one queue solution in every evaluation of
     * the fit, so more would show in FitBenchmark.
     */
    private static final double[] LOADS = {0.2, 0.4, 0.6, 0.75, 0.9};

    /** The least variation that a gamma distribution may have. */
    private static final double LEAST_SCV = 1e-6;

    /** Keeps the logarithm of a wait finite where the bins show none. */
    private static final double LEAST = 1e-9;

    private final double[] means = new double[LOADS.length];
    private final double[] meanSquares = new double[LOADS.length];
    private final double binWidth;

    BacklogTargets(ScaleStatistics evidence, WindowBins bins, int stages) {
        binWidth = bins.width() * evidence.rate;
        // The fit solves its queue for single Poisson events with exponential work, whose work has the variance 2 for
        // each event, in units of an event's mean work. The bins hold the real arrivals, whose counts bring 1/stages
        // from their timing and (relative second moment − 1) from their batch sizes. So the replay adds only what is
        // missing from 2 as service noise.
        double scv = Math.max(LEAST_SCV, 3 - evidence.batches.relativeMoment(2) - 1.0 / stages);
        CountedTraffic events = bins.traffic(ServiceTime.gamma(1 / evidence.rate, scv), evidence.batches.mean());
        for (int i = 0; i < LOADS.length; i++) {
            Pool server = new Pool(List.of(Host.inOrder(1, 1 / LOADS[i])), new SharedLine());
            SampledTimes waits = FluidPool.sample(events, server);
            means[i] = Math.max(LEAST, waits.mean() * evidence.rate);
            meanSquares[i] = Math.max(LEAST * LEAST, waits.meanSquare() * evidence.rate * evidence.rate);
        }
    }

    int size() {
        return LOADS.length;
    }

    double load(int i) {
        return LOADS[i];
    }

    double mean(int i) {
        return means[i];
    }

    double meanSquare(int i) {
        return meanSquares[i];
    }

    /** From 0 for a wait that is lost inside a bin, to 1 for one that spans many. */
    double trust(int i) {
        return means[i] / (means[i] + binWidth / 2);
    }
}
