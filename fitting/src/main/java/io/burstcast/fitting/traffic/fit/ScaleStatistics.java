package io.burstcast.fitting.traffic.fit;

import io.burstcast.ingest.summary.Summary;
import java.util.List;

/**
 * A summary's ladder in the units that models are fitted in, with its sampling noise. Time is counted in mean gaps
 * between events, where an event is an arrival or, for a batch model, a whole batch.
 */
public final class ScaleStatistics {
    /**
     * A relative misfit that is too small to matter, however much data shows it. It is added to each width's noise.
     * Without it a large window would reject every simple model; with more, mild bursts pass as Poisson (FitTrials).
     */
    private static final double NEGLIGIBLE = 0.015;

    /**
     * The misfit, in standard deviations, up to which a model explains a window. A normal error exceeds it once in
     * 1,000, so over a ladder the true model passes about 99 times in 100. Less fits noise with extra phases, and more
     * takes mild bursts for Poisson traffic. FitTrials shows both.
     */
    public static final double NOISE_LIMIT = 3.3;

    /**
     * In gaps: pacing shows below this width, and modulation above. Narrower, the rounding of counts is taken for
     * burstiness; wider, short bursts are taken for irregular pacing. The Erlang traffic of FitTrials judges it.
     */
    private static final double PACING_WIDTH = 6;

    /**
     * A width with this many cells counts half in a fit's sum of squares. The widest widths have few cells and are
     * noisy, but they hold the longest bursts. More ignores those, and less fits their noise (AccuracyTrials).
     */
    private static final double HALF_WEIGHT_CELLS = 30;

    /** Keeps the logarithm finite for periodic traffic, whose counts may not vary at all. */
    private static final double LEAST_DISPERSION = 1e-4;

    final Summary summary;
    final BatchSizes batches;
    final List<Summary.Scale> scales;

    /** Events per second. */
    final double rate;

    final double span;
    final double[] widths;
    final double[] logDispersion;
    final double[] skewness;

    /** The standard deviation of the log dispersion. */
    final double[] noise;

    ScaleStatistics(Summary summary, List<Summary.Scale> scales, BatchSizes batches) {
        this.summary = summary;
        this.scales = scales;
        this.batches = batches;
        rate = summary.rate() / batches.mean();
        span = summary.span() * rate;
        int n = scales.size();
        widths = new double[n];
        logDispersion = new double[n];
        skewness = new double[n];
        noise = new double[n];
        for (int i = 0; i < n; i++) {
            Summary.Scale scale = scales.get(i);
            double variance = Math.max(scale.variance(), LEAST_DISPERSION * scale.mean());
            widths[i] = scale.width() * rate;
            logDispersion[i] = Math.log(variance / scale.mean());
            skewness[i] = scale.third() / (variance * Math.sqrt(variance));
            // The log of a sample variance over n cells has the variance (2 + excess kurtosis) / n. The summary keeps
            // no fourth moment, so the squared skewness stands in, which is exact for Poisson counts: both are 1/mean.
            // That much is taken off, because it moves the sample's mean with its variance and so leaves their ratio.
            double kurtosis = Math.max(0, skewness[i] * skewness[i] - 1 / scale.mean());
            noise[i] = Math.sqrt((2 + kurtosis) / scale.cells() + NEGLIGIBLE * NEGLIGIBLE);
        }
    }

    /**
     * The worst disagreement with a model's dispersion at each width, in standard deviations. A sample variance's cube
     * root is near normal even with few cells (Wilson and Hilferty).
     */
    double misfit(double[] dispersion) {
        double worst = 0;
        for (int i = 0; i < widths.length; i++) {
            double root = Math.exp((logDispersion[i] - Math.log(dispersion[i])) / 3);
            worst = Math.max(worst, 3 * Math.abs(root - 1) / noise[i]);
        }
        return worst;
    }

    /** Whether the traffic varies clearly more than the model over many gaps. */
    boolean burstierThan(double[] dispersion) {
        for (int i = 0; i < widths.length; i++) {
            double root = Math.exp((logDispersion[i] - Math.log(dispersion[i])) / 3);
            if (widths[i] > PACING_WIDTH && 3 * (root - 1) > NOISE_LIMIT * noise[i]) {
                return true;
            }
        }
        return false;
    }

    /** The least dispersion of events, among the widths at which it is clearly below Poisson's; else 1. */
    double smoothest() {
        double least = 1;
        for (int i = 0; i < widths.length; i++) {
            double poisson = batches.mean() * batches.relativeMoment(2);
            if (3 * (1 - Math.cbrt(Math.exp(logDispersion[i]) / poisson)) > NOISE_LIMIT * noise[i]) {
                least = Math.min(least, eventDispersion(i));
            }
        }
        return least;
    }

    /** The gap SCV of a renewal process whose counts over several gaps vary as the measured ones do. */
    double effectiveScv() {
        int i = 0;
        while (i < widths.length - 1 && widths[i] < PACING_WIDTH) {
            i++;
        }
        // Counts are whole numbers, which adds about 1/6 to their variance at any width.
        return Math.max(0, eventDispersion(i) - 1 / (6 * widths[i]));
    }

    private double eventDispersion(int scale) {
        return Math.max(0, Math.exp(logDispersion[scale]) / batches.mean() - batches.relativeMoment(2) + 1);
    }

    /** The root mean square of log(model / measured dispersion), with the noisiest widths counting least. */
    double fitError(double[] dispersion) {
        double sum = 0;
        double weights = 0;
        for (int i = 0; i < widths.length; i++) {
            // Counts are whole numbers, so a dispersion near 0 depends on how the width divides the period.
            // Adding 0.1 to both sides keeps such differences from making periodic traffic a poor fit.
            double error = Math.log((dispersion[i] + 0.1) / (Math.exp(logDispersion[i]) + 0.1));
            sum += weight(i) * weight(i) * error * error;
            weights += weight(i) * weight(i);
        }
        return weights == 0 ? 0 : Math.sqrt(sum / weights);
    }

    /** How much a width counts in a fit. */
    double weight(int scale) {
        return 1 / Math.sqrt(1 + HALF_WEIGHT_CELLS / scales.get(scale).cells());
    }
}
