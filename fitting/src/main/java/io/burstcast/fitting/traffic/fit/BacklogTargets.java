package io.burstcast.fitting.traffic.fit;

/** The moments of the wait that a fit aims for at several loads: one exponential server, in units of the mean gap. */
final class BacklogTargets {
    /**
     * They span the loads that AccuracyTrials scores, 0.3 to 0.85. Each costs one queue solution in every evaluation of
     * the fit, so more would show in FitBenchmark.
     */
    private static final double[] LOADS = {0.2, 0.4, 0.6, 0.75, 0.9};

    /** Keeps the logarithm of a wait finite where the bins show none. */
    private static final double LEAST = 1e-9;

    private final double[] means = new double[LOADS.length];
    private final double[] meanSquares = new double[LOADS.length];
    private final double binWidth;

    BacklogTargets(ScaleStatistics evidence, BinReplay bins, int stages) {
        binWidth = bins.width() * evidence.rate;
        // The fit solves its queue for single Poisson events with exponential work, whose work has the variance 2 for
        // each event, in units of an event's mean work. The bins hold the real arrivals, whose counts bring 1/stages
        // from their timing and (relative second moment − 1) from their batch sizes. So the replay adds only what is
        // missing from 2 as service noise. It is shared among a batch's arrivals, hence the factor of the batch size.
        double batch = evidence.batches.mean();
        double scv = batch * Math.max(0, 3 - evidence.batches.relativeMoment(2) - 1.0 / stages);
        for (int i = 0; i < LOADS.length; i++) {
            double[] sums = new double[3];
            double work = LOADS[i] / evidence.rate;
            bins.run(work / batch, scv, work, 0, 1, (seconds, arrivals) -> {
                sums[0] += arrivals;
                sums[1] += arrivals * seconds;
                sums[2] += arrivals * seconds * seconds;
            });
            means[i] = Math.max(LEAST, sums[1] / sums[0] * evidence.rate);
            meanSquares[i] = Math.max(LEAST * LEAST, sums[2] / sums[0] * evidence.rate * evidence.rate);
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
