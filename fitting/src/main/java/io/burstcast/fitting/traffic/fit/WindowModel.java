package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Dualities;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A window's model, and the model's dispersion at each width of the ladder.
 *
 * <p>A live stream's window changes little in one step. While little of it is new and the last model, rescaled to the
 * new rate, explains it as well as before, that model is kept. Otherwise the fit starts from it, unless most of the
 * window is new.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and never leaves the package
public record WindowModel(Prediction.Model model, double[] dispersion) {
    /**
     * The last model is kept while less than about this share of the window is new. More saves fits (the average step
     * in FitBenchmark), and lets the model lag the traffic.
     */
    private static final double KEEP_BELOW = 0.05;

    /** Once this share of the window is new, the last fit says too little about it to be the better start. */
    private static final double WARM_BELOW = 0.5;

    /** A kept model's misfit may grow by this factor. Less refits on noise, and more is slow to notice a new burst. */
    private static final double KEEP_MISFIT = 1.1;

    /**
     * A dispersion below this earns a note that an MMPP cannot be so regular. Above it, short waits are overstated too
     * little to be worth one. No trial sets it.
     */
    private static final double SMOOTH = 0.75;

    /**
     * Batches are modelled once this share of arrivals coincide with an earlier one. Rarer ties add little to a wait,
     * and a batch model costs more to solve. FitTrials has traffic on both sides.
     */
    private static final double BATCH_SHARE = 0.02;

    public static WindowModel fit(
            Summary summary,
            boolean tiesSpread,
            List<Summary.Scale> ladder,
            ModelKind kind,
            Prediction.@Nullable Model previous) {

        boolean ties = !tiesSpread && summary.instants() < (1 - BATCH_SHARE) * summary.arrivals();
        boolean wantsBatches = kind == ModelKind.BATCH || (kind == ModelKind.AUTO && ties);
        boolean batches = wantsBatches && BatchSizes.fits(summary);
        ScaleStatistics evidence =
                new ScaleStatistics(summary, ladder, batches ? BatchSizes.of(summary) : BatchSizes.SINGLE);
        WindowBins bins = WindowBins.of(summary, ladder);

        Prediction.Basis basis = previous != null && previous.basis().requested() == kind ? previous.basis() : null;
        double fresh = basis == null ? 1 : freshShare(summary, bins, basis);
        ModelChoice choice = new ModelChoice(evidence, bins, fresh < WARM_BELOW ? basis : null);
        FittedModel fit = basis != null && fresh < keepBelow(basis) ? choice.previous(kind) : null;
        if (basis == null
                || fit == null
                || evidence.misfit(fit.dispersion())
                        > Math.max(ScaleStatistics.NOISE_LIMIT, KEEP_MISFIT * basis.misfit())) {
            fit = choice.fit(kind);
            basis = new Prediction.Basis(
                    kind,
                    BigDecimal.valueOf(summary.end(), 9),
                    evidence.misfit(fit.dispersion()),
                    fit.stages(),
                    fit.cost(),
                    boxed(fit.parameters()));
        }
        if (wantsBatches && !batches) {
            fit = fit.withNote("Batches of more than " + BatchSizes.LARGEST
                    + " arrivals are modelled as short, very fast bursts.");
        } else if (kind == ModelKind.BATCH && evidence.batches.largest() == 1) {
            fit = fit.withNote("No arrivals are simultaneous, so the model has no batches.");
        }
        boolean onlyBursty = kind == ModelKind.MMPP || kind == ModelKind.MTCP;
        if (onlyBursty && evidence.smoothest() < SMOOTH) {
            fit = fit.withNote("The traffic is at times more regular than Poisson, which this model cannot be, so"
                    + " short waits are overstated.");
        }
        // The bins refine a modulated model. A model that is asked for by name is reported as it solves.
        boolean refined = kind == ModelKind.AUTO && fit.phases().size() > 1;
        return describe(fit, kind, evidence, refined ? bins.store() : null, basis);
    }

    /** {@link #KEEP_BELOW}, varied by ±40% from fit to fit so that streams that started together do not all refit in the same step. */
    private static double keepBelow(Prediction.Basis basis) {
        return KEEP_BELOW * (0.6 + 0.8 * new SplitMix(Double.doubleToLongBits(basis.cost())).nextDouble());
    }

    /** The share of the window that came after the fit, by time or by arrivals, whichever is larger. */
    private static double freshShare(Summary summary, WindowBins bins, Prediction.Basis basis) {
        double since =
                BigDecimal.valueOf(summary.end(), 9).subtract(basis.end()).doubleValue();
        return since < 0 ? 1 : Math.max(since / summary.span(), bins.arrivalsInLast(since) / summary.arrivals());
    }

    private static WindowModel describe(
            FittedModel fit,
            ModelKind requested,
            ScaleStatistics evidence,
            Prediction.@Nullable Backlog backlog,
            Prediction.Basis basis) {
        boolean slow = fit.process().phases() > 1 && Dualities.isSlowMmpp(fit.process());
        ArrivalProcess mtcp = slow ? Dualities.toMtcp(fit.process()) : null;
        ArrivalProcess process = requested == ModelKind.MTCP && mtcp != null ? mtcp : fit.process();
        Prediction.Model model = new Prediction.Model(
                requested == ModelKind.MTCP && mtcp != null ? ModelKind.MTCP : fit.kind(),
                Arrays.stream(process.matrices()).map(WindowModel::boxed).toList(),
                fit.phases(),
                evidence.fitError(fit.dispersion()),
                fit.note(),
                mtcp == null ? null : boxed(mtcp.generator()),
                backlog,
                basis);
        return new WindowModel(model, fit.dispersion());
    }

    private static List<List<Double>> boxed(double[][] matrix) {
        return Arrays.stream(matrix).map(WindowModel::boxed).toList();
    }

    private static List<Double> boxed(double[] values) {
        return Arrays.stream(values).boxed().toList();
    }
}
