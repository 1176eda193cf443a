package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.traffic.kernel.BirthDeathChain;
import io.burstcast.fitting.traffic.kernel.LeastSquares;
import io.burstcast.fitting.traffic.kernel.QueueKernel;
import java.util.Arrays;

/**
 * Fits a {@link ModulatedFamily} to a window on all its time scales at once. The residuals are:
 *
 * <ol>
 *   <li>at each width of the ladder, the log ratio of dispersions and the difference in asinh(skewness). Widths of a
 *       few gaps count more, since they decide the wait at low load and the bins say nothing about them;
 *   <li>at several loads, the log ratios of the mean and the root mean square wait to those of the {@link io.burstcast.fitting.traffic.fit.WindowBins},
 *       counted as far as the backlog spans bins. They keep a slow phase from overloads longer than any seen;
 *   <li>a weak pull towards the usual starting point, which fixes what the data leave open.
 * </ol>
 */
final class MultiScaleFit {
    /**
     * In mean gaps, the width that gets half of {@link #SHORT_WEIGHT}. Busy spells at low load last a few gaps, so
     * these widths decide the wait there. AccuracyTrials judges both.
     */
    private static final double SHORT = 8;

    /**
     * The extra weight of the narrowest widths. More improves the wait at low load, and leaves the few phases less
     * freedom for the long bursts that decide it at high load.
     */
    private static final double SHORT_WEIGHT = 3;

    /**
     * A two-phase fit weighs each width by its sampling noise, and a width with this much noise weighs 1. Raising it
     * favours the dispersion over the backlog. FitTrials, whose traffic mostly has two phases, judges it.
     */
    private static final double UNIT_NOISE = 0.08;

    /**
     * The weight of skewness beside dispersion. Skewness tells rare high bursts from frequent mild ones, which matters
     * to the p99, but its estimate is the noisier. AccuracyTrials judges it.
     */
    private static final double SKEW_WEIGHT = 0.7;

    /**
     * The weight of each backlog residual beside one width's. More brings the model's wait closer to the window's own,
     * and its dispersion, on which the verdict rests, further off. See the rows by model in AccuracyTrials.
     */
    private static final double BACKLOG_WEIGHT = 3;

    /**
     * The weight of a parameter's distance from the usual start. A distance of 1 costs as much as a 2% error in one
     * dispersion: enough to hold a parameter that the data leave open, and too little to bias the others.
     */
    private static final double PULL = 0.02;

    /**
     * The fit stops once an iteration gains less than this share of the cost. Less buys digits that sampling noise
     * makes meaningless, at the time that FitBenchmark shows.
     */
    private static final double TOLERANCE = 1e-3;

    /**
     * The budget of a fit from the usual start. It bounds the cold time in FitBenchmark, at the price of a worse fit in
     * AccuracyTrials for windows that converge slowly.
     */
    private static final int COLD_ITERATIONS = 25;

    /**
     * The budget of a fit from the last one. It can be small, because each refit carries on from the one before, and
     * {@link ModelChoice} starts afresh if the result is poor. It sets the warm time in FitBenchmark.
     */
    private static final int WARM_ITERATIONS = 4;

    /** Parameters are logarithms. Beyond this, rates differ by more than a double can add, so the step is refused. */
    private static final double LARGEST_PARAMETER = 30;

    /** The residual of a refused step: far above any real one, and finite so that the optimiser can back off. */
    private static final double UNUSABLE = 1e3;

    private final ModulatedFamily family;
    private final ScaleStatistics evidence;
    private final BacklogTargets targets;
    private final QueueKernel[] queues;
    private final double[] usualStart;
    private final double[] asinhSkewness;
    private final double[] dispersionWeights;
    private final double[] skewnessWeights;

    MultiScaleFit(ModulatedFamily family, BacklogTargets targets) {
        this.family = family;
        this.evidence = family.evidence;
        this.targets = targets;
        queues = new QueueKernel[targets.size()];
        Arrays.setAll(queues, i -> new QueueKernel(family.phases));
        usualStart = usualStart();
        asinhSkewness =
                Arrays.stream(evidence.skewness).map(MultiScaleFit::asinh).toArray();
        dispersionWeights = new double[evidence.widths.length];
        skewnessWeights = new double[evidence.widths.length];
        for (int i = 0; i < evidence.widths.length; i++) {
            double shortness = 1 / (1 + evidence.widths[i] / SHORT);
            // A two-phase fit is kept only if it matches within sampling noise, so it is weighted by that noise.
            // A larger model is never exact for real traffic, so its weights follow what matters to the wait.
            double weight = family.phases == 2 ? UNIT_NOISE / evidence.noise[i] : evidence.weight(i);
            double stress = family.phases == 2 ? 0 : shortness;
            dispersionWeights[i] = weight * (1 + SHORT_WEIGHT * stress);
            // The family's formula for the skewness of a model with stages holds only for wide cells.
            skewnessWeights[i] = weight * SKEW_WEIGHT * (family.stages > 1 ? 1 - shortness : 1 + stress);
        }
    }

    /** Rates rise from phase to phase, and switching speeds up from the widest width to one gap. */
    private double[] usualStart() {
        int n = family.phases;
        double[] start = new double[3 * n - 2];
        double slowest = Math.log(4 / evidence.widths[evidence.widths.length - 1]);
        double fastest = family.slow || family.stages > 1 ? Math.max(slowest, -2) : 0;
        for (int s = 0; s < n; s++) {
            start[s] = s - (n - 1) / 2.0;
        }
        for (int edge = 0; edge < n - 1; edge++) {
            start[n + edge] = slowest + (fastest - slowest) * (n == 2 ? 0.5 : edge / (n - 2.0));
        }
        return start;
    }

    FittedModel cold() {
        return from(usualStart, COLD_ITERATIONS);
    }

    FittedModel warm(double[] previous) {
        return from(previous, WARM_ITERATIONS);
    }

    private FittedModel from(double[] start, int iterations) {
        LeastSquares.Minimum minimum = LeastSquares.minimise(this::residuals, start, iterations, TOLERANCE);
        return family.toFit(minimum.parameters()).foundAt(family.stages, minimum);
    }

    /** The largest log ratio of the model's mean wait to the bins', as far as the bins can tell. */
    double backlogError(FittedModel fit) {
        BirthDeathChain chain = new BirthDeathChain(fit.parameters(), family.slow);
        double worst = 0;
        for (int i = 0; i < queues.length; i++) {
            queues[i].solve(chain, targets.load(i), evidence.span / 2);
            worst = Math.max(worst, targets.trust(i) * Math.abs(Math.log(queues[i].mean() / targets.mean(i))));
        }
        return worst;
    }

    private double[] residuals(double[] parameters) {
        double[] residuals = new double[2 * evidence.widths.length + 2 * queues.length + parameters.length];
        for (double parameter : parameters) {
            if (!(Math.abs(parameter) < LARGEST_PARAMETER)) {
                Arrays.fill(residuals, UNUSABLE);
                return residuals;
            }
        }
        BirthDeathChain chain = family.evaluate(parameters);
        int k = 0;
        for (int i = 0; i < evidence.widths.length; i++) {
            residuals[k++] = dispersionWeights[i] * (Math.log(family.dispersion[i]) - evidence.logDispersion[i]);
            residuals[k++] = skewnessWeights[i] * (asinh(family.skewness[i]) - asinhSkewness[i]);
        }
        for (int i = 0; i < queues.length; i++) {
            queues[i].solve(chain, targets.load(i), evidence.span / 2);
            double weight = BACKLOG_WEIGHT * targets.trust(i);
            residuals[k++] = weight * Math.log(queues[i].mean() / targets.mean(i));
            residuals[k++] = weight * Math.log(queues[i].meanSquare() / targets.meanSquare(i)) / 2;
        }
        for (int i = 0; i < parameters.length; i++) {
            residuals[k++] = PULL * (parameters[i] - usualStart[i]);
        }
        Arrays.setAll(residuals, i -> Double.isFinite(residuals[i]) ? residuals[i] : UNUSABLE);
        return residuals;
    }

    private static double asinh(double x) {
        return Math.copySign(Math.log(Math.abs(x) + Math.sqrt(x * x + 1)), x);
    }
}
