package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.traffic.kernel.CountCumulants;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/**
 * The two-phase MMPP with the measured rate, the dispersion at two widths and the third moment at the shorter one, in
 * the manner of Heffes and Lucantoni.
 *
 * <p>If the rate has the variance v and the third central moment m, and relaxes at r, then k2 = 2vt²f(rt) and k3 =
 * −6mt³f′(rt) in the terms of {@link CountCumulants}. The ratio of the two dispersions gives r, then v and m follow,
 * and a two-point distribution is fixed by its three moments.
 */
final class TwoPhaseMatch {
    /**
     * Standard deviations by which the dispersion must grow for a width to count as still rising. Less matches noise at
     * the widest widths, and more stops short of the longest bursts. The row {@code mmpp2} of AccuracyTrials judges
     * this and the next two.
     */
    private static final double SIGNIFICANT = 2.5;

    /** The match rests on two widths alone, so one with fewer cells than this is too noisy to be either. */
    private static final double FEWEST_CELLS = 16;

    /**
     * The model must relax no more than this much faster than the shorter width, or slower than the longer. Further
     * out, the ratio of the two dispersions hardly depends on the rate, and noise would choose it.
     */
    private static final double REACH = 100;

    /** Keeps the quiet phase's rate, and its distance from the mean, above 0 so that both have a logarithm. */
    private static final double LEAST_RATE = 1e-6;

    private TwoPhaseMatch() {}

    static FittedModel match(ScaleStatistics evidence) {
        int longer = lastGrowing(evidence);
        if (longer < 1) {
            return ModulatedFamily.poisson(evidence)
                    .withNote("The traffic is no burstier than Poisson, which is the closest an MMPP can come.");
        }
        int shorter = longer - 1;
        while (shorter > 0 && excess(evidence, shorter - 1) > excess(evidence, longer) / 4) {
            shorter--;
        }
        double t1 = evidence.widths[shorter];
        double t2 = evidence.widths[longer];
        double ratio = excess(evidence, shorter) / excess(evidence, longer);
        DoubleUnaryOperator error = logRate -> {
            double r = Math.exp(logRate);
            return t1 * CountCumulants.rise(r * t1) / (t2 * CountCumulants.rise(r * t2)) - ratio;
        };
        double slowest = Math.log(Math.max(1 / (REACH * t2), 2 / evidence.span));
        double fastest = Math.log(REACH / t1);
        String note = null;
        double r;
        if (error.applyAsDouble(slowest) < 0 && error.applyAsDouble(fastest) > 0) {
            r = Math.exp(new BrentSolver(1e-10).solve(200, error::applyAsDouble, slowest, fastest));
        } else {
            r = Math.exp(error.applyAsDouble(slowest) >= 0 ? slowest : fastest);
            note = "No switching rate matches the dispersion at both widths, so it is matched at the longer one.";
        }
        double variance = excess(evidence, longer) / (2 * t2 * CountCumulants.rise(r * t2));
        double measured = Math.exp(evidence.logDispersion[shorter]) * t1;
        double k3 = evidence.skewness[shorter] * measured * Math.sqrt(measured) - 3 * measured + 2 * t1;
        double lean = k3 / (6 * t1 * t1 * t1 * CountCumulants.decline(r * t1)) / variance;
        double below = (Math.sqrt(lean * lean + 4 * variance) - lean) / 2;
        double feasible = Math.max(LEAST_RATE, Math.min(1 - LEAST_RATE, below));
        double above = variance / feasible;
        double[] parameters = {Math.log1p(-feasible), Math.log1p(above), Math.log(r), Math.log(feasible / above)};
        return new ModulatedFamily(evidence, 2, 1, false)
                .toFit(parameters)
                .withKind(ModelKind.MMPP2)
                .withNote(note)
                .withNote(
                        below < 1
                                ? null
                                : "The third moment would need a negative rate, so the quiet phase is silent and only the rate"
                                        + " and the dispersion are matched.");
    }

    /** The widest width at which the dispersion is clearly above 1 and above that at a quarter of the width, or −1. */
    static int lastGrowing(ScaleStatistics evidence) {
        int found = -1;
        for (int i = 1; i < evidence.widths.length && evidence.scales.get(i).cells() >= FEWEST_CELLS; i++) {
            double before = found < 0 || i < 2 ? 0 : Math.max(0, evidence.logDispersion[i - 2]);
            if (evidence.logDispersion[i] - before > SIGNIFICANT * evidence.noise[i]) {
                found = i;
            }
        }
        return found;
    }

    private static double excess(ScaleStatistics evidence, int scale) {
        return Math.expm1(evidence.logDispersion[scale]);
    }
}
