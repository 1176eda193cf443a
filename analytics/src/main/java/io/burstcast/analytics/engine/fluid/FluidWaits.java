package io.burstcast.analytics.engine.fluid;

import io.burstcast.analytics.distribution.TimeDistribution;

/** The waits of some bins, each with its own distribution. They end at a longest wait, which may be infinite. */
final class FluidWaits implements TimeDistribution {
    /** Further out than this many means, an exponential tail is too thin to matter to any target. */
    static final double REACH = 16;

    private final FluidLine.BinWaits[] bins;
    private final double[] weights;
    private final double longest;
    private int size;
    private double total;
    private double sum;

    FluidWaits(int mostBins, double longest) {
        bins = new FluidLine.BinWaits[mostBins];
        weights = new double[mostBins];
        this.longest = longest;
    }

    void add(FluidLine.BinWaits bin, double served) {
        bins[size] = bin;
        weights[size++] = served;
        total += served;
        sum += served * bin.mean();
    }

    @Override
    public double probability() {
        return tail(0);
    }

    @Override
    public double mean() {
        return sum == 0 ? 0 : sum / total;
    }

    @Override
    public double tail(double seconds) {
        double above = 0;
        for (int i = 0; seconds < longest && i < size; i++) {
            double gap = seconds - bins[i].base();
            if (gap < REACH * bins[i].spread()) {
                above += gap < 0 ? weights[i] : weights[i] * bins[i].probability() * Math.exp(-gap / bins[i].spread());
            }
        }
        return above == 0 ? 0 : Math.min(1, above / total);
    }

    @Override
    public double quantile(double p) {
        return Math.min(longest, TimeDistribution.super.quantile(p));
    }
}
