package io.burstcast.analytics.engine.fluid;

/** The one step of every fluid here. */
public final class BrownianStep {
    private BrownianStep() {}

    /**
     * The backlog after a bin whose net work is X. Within the bin, work is a Brownian bridge of the variance v. Its lowest point can be
     * drawn exactly, so a backlog B becomes max(B + X, (X + √(X² + 2vE))/2) for an exponential E of mean 1. In steady traffic that has
     * the mean of Pollaczek and Khinchine, however wide the bins are.
     */
    public static double after(double backlog, double net, double variance, double exponential) {
        return Math.max(backlog + net, fromEmpty(net, variance, exponential));
    }

    /** The same without a backlog. */
    static double fromEmpty(double net, double variance, double exponential) {
        return (net + Math.sqrt(net * net + 2 * variance * exponential)) / 2;
    }
}
