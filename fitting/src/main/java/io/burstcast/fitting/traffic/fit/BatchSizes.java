package io.burstcast.fitting.traffic.fit;

import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Summary;

/** The distribution of the number of arrivals in one event. */
final class BatchSizes {
    /** Every event is one arrival. */
    static final BatchSizes SINGLE = new BatchSizes(new double[] {0, 1});

    /**
     * A model has a matrix for each size, and a solution's cost grows with their number. Larger batches are left to a
     * short, fast phase, which spreads them out a little.
     */
    static final int LARGEST = 256;

    private final double[] probabilities;
    private final double[] moments = new double[4];

    private BatchSizes(double[] probabilities) {
        this.probabilities = probabilities;
        for (int size = 1; size < probabilities.length; size++) {
            for (int power = 0; power < moments.length; power++) {
                moments[power] += probabilities[size] * Math.pow(size, power);
            }
        }
    }

    /** Whether no batch of the summary is larger than {@link #LARGEST}. */
    static boolean fits(Summary summary) {
        double[] sizes = summary.batches().values();
        return sizes.length == 0 || Math.round(sizes[sizes.length - 1]) <= LARGEST;
    }

    /** The sizes in a summary that {@link #fits}: exact up to 15, and to within 6% above. */
    static BatchSizes of(Summary summary) {
        Histogram histogram = summary.batches();
        double[] sizes = histogram.values();
        double[] counts = histogram.weights();
        int largest = sizes.length == 0 ? 1 : (int) Math.round(sizes[sizes.length - 1]);
        double[] probabilities = new double[largest + 1];
        probabilities[1] = 1 - (double) histogram.count() / summary.instants();
        for (int i = 0; i < sizes.length; i++) {
            probabilities[(int) Math.round(sizes[i])] += counts[i] / summary.instants();
        }
        return new BatchSizes(probabilities);
    }

    int largest() {
        return probabilities.length - 1;
    }

    double probability(int size) {
        return probabilities[size];
    }

    double mean() {
        return moments[1];
    }

    /** The second or third moment of a size over the mean size. */
    double relativeMoment(int power) {
        return moments[power] / (moments[1] * moments[1] * (power == 3 ? moments[1] : 1));
    }
}
