package io.burstcast.analytics.engine.outcome;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.distribution.TimeDistribution;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.model.ServiceTime;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Short waits from a fitted model, and long ones from the bins of the window that it was fitted to.
 *
 * <p>A Markov model's busy spells have exponential lengths, so it predicts a few far longer than any in the window. Under daily
 * cycles that doubles its p99. The bins have the spells as they were, but show nothing inside a bin. Each statistic is therefore a mean
 * of the two, in which the bins weigh w²/(w² + r²) for a wait w and a resolution r of about one bin.
 */
public final class BlendedOutcome implements Outcome {
    /**
     * The resolutions of the mean and of a quantile, in bins. A mean averages the error within a bin away, and a
     * quantile does not. Larger values lean on the model's exponential tails, and smaller ones on bins that are too
     * wide for the wait. {@code AccuracyTrials} measures the result.
     */
    private static final double MEAN_BINS = 0.2;

    private static final double QUANTILE_BINS = 1.5;

    private final Outcome model;
    private final Outcome bins;
    private final TimeDistribution modelResponse;
    private final Host host;
    private final double meanService;
    private final double longestWait;
    private final double resolution;

    /** A solver may take a millisecond for each, and the response time needs them again. */
    private final Map<Double, Double> modelQuantiles = new ConcurrentHashMap<>();

    /** The pool's hosts are like the given one. */
    public BlendedOutcome(Outcome model, Outcome bins, Host host, BinModel binModel) {
        ServiceTime work = binModel.work();
        this.model = model;
        this.bins = bins;
        this.host = host;
        // An exact solver's response time would take a third of a live step, for digits that the bins then move.
        modelResponse = model.method() == Solution.Method.SIMULATION
                ? model.response()
                : binModel.cells().after(model.waiting(), 1 / host.speed());
        meanService = work.mean() / host.speed();
        longestWait = host.longestWait(work.mean());
        // Nor can the bins resolve the rest of a long service, whose size the third moment gives.
        resolution = binModel.width() + 2 * work.moment(3) / (3 * work.moment(2)) / host.speed();
    }

    @Override
    public TimeDistribution waiting() {
        return new Times(false);
    }

    @Override
    public TimeDistribution response() {
        return new Times(true);
    }

    /** The bins see a queue overflow only if it takes longer than a bin to fill. */
    @Override
    public double loss() {
        return host.canLose() ? model.loss() + weight(longestWait, QUANTILE_BINS) * (bins.loss() - model.loss()) : 0;
    }

    @Override
    public double load() {
        return model.load();
    }

    @Override
    public Solution.Method method() {
        return model.method();
    }

    @Override
    public @Nullable TokenTimes tokens() {
        return model.tokens();
    }

    @Override
    public double error() {
        return model.error();
    }

    private double blend(double ofModel, double ofBins, double resolutionInBins) {
        double wait = ofModel + weight(Math.max(ofModel, ofBins), resolutionInBins) * (ofBins - ofModel);
        return Math.min(host.timeout(), wait);
    }

    private double weight(double wait, double resolutionInBins) {
        return wait * wait / (wait * wait + Math.pow(resolutionInBins * resolution, 2));
    }

    /**
     * The response time is the model's, moved by as much as the bins moved the same statistic of its wait. That is exact for the mean.
     * For a quantile it is close, because the bins move only waits that are long beside the service time.
     */
    private final class Times implements TimeDistribution {
        private final boolean withService;
        private final TimeDistribution ofModel;

        Times(boolean withService) {
            this.withService = withService;
            ofModel = withService ? modelResponse : model.waiting();
        }

        @Override
        public double probability() {
            return ofModel.probability();
        }

        @Override
        public double mean() {
            return blend(model.waiting().mean(), bins.waiting().mean(), MEAN_BINS) + (withService ? meanService : 0);
        }

        @Override
        public double quantile(double p) {
            double alone = modelQuantiles.computeIfAbsent(p, model.waiting()::quantile);
            double wait = blend(alone, bins.waiting().quantile(p), QUANTILE_BINS);
            return withService ? Math.max(wait, ofModel.quantile(p) + wait - alone) : wait;
        }

        @Override
        public double tail(double seconds) {
            double wait = Math.max(0, seconds - (withService ? meanService : 0));
            double alone = ofModel.tail(seconds);
            return alone + weight(wait, QUANTILE_BINS) * (bins.waiting().tail(wait) - alone);
        }

        /** Tails and quantiles are blended apart, and a target is judged by the one that is published. */
        @Override
        public double overshoot(double limit, double share) {
            return quantile(1 - share) / limit;
        }

        /** A quantile above 0 implies a share that waits, which the model alone may not reach. */
        @Override
        public Wait summary() {
            Wait all = TimeDistribution.super.summary();
            double least =
                    all.p50() > 0 ? 0.5 : all.p90() > 0 ? 0.1 : all.p99() > 0 ? 0.01 : all.p999() > 0 ? 0.001 : 0;
            return new Wait(
                    Math.max(least, all.probability()), all.mean(), all.p50(), all.p90(), all.p99(), all.p999());
        }
    }
}
