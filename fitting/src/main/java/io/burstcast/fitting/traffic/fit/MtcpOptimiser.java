package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.kernel.LeastSquares;
import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Counts;
import io.burstcast.model.Gaps;
import io.burstcast.model.Processes;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The optimisation method of Asanjarani, Hautphenne and Nazarathy: the four-phase MTCP with a given mean, SCV, third
 * moment and first three autocorrelations of its gaps that comes closest to their further autocorrelations.
 *
 * <p>The mean is met by scaling and the other constraints by heavy weights, so that moments no MTCP has still give the
 * nearest one. A summary holds few lags, so the limiting dispersion, which sums all of them, is a further residual.
 */
public final class MtcpOptimiser {
    /**
     * The paper's choice, as is {@link #CONSTRAINED_LAGS}. The row {@code mtcp-opt} of AccuracyTrials judges the other
     * constants.
     */
    private static final int PHASES = 4;

    private static final int CONSTRAINED_LAGS = 3;

    /**
     * The weight of the paper's constraints beside its objective. More meets them more exactly, and makes the valley
     * narrower and the search slower.
     */
    private static final double CONSTRAINT = 10;

    /**
     * A pull towards the start, just enough to keep the Jacobian of full rank: there are 12 parameters and 7 targets.
     */
    private static final double PULL = 1e-5;

    /** Log rates are clipped here, which keeps the generator's stationary phase computable. */
    private static final double LARGEST_PARAMETER = 20;

    /** Each start more may find a better local optimum, and costs as much time as the first. */
    private static final int STARTS = 4;

    /** The budget of one start, which trades time against closeness. A warm fit gets a tenth. */
    private static final int ITERATIONS = 60;

    private final double scv;
    private final double third;
    private final double[] correlations;
    private final double dispersion;

    /** The targets, for gaps of mean 1. */
    public MtcpOptimiser(double scv, double third, double[] correlations, double dispersion) {
        this.scv = scv;
        this.third = third;
        this.correlations = correlations;
        this.dispersion = dispersion;
    }

    /** Fits a window, from {@code previous} parameters if they are this optimiser's. */
    static FittedModel fit(ScaleStatistics evidence, double[] previous) {
        var gaps = evidence.summary.gaps();
        int plateau = TwoPhaseMatch.lastGrowing(evidence);
        if (gaps.scv() <= 1 || plateau < 0) {
            return ModulatedFamily.poisson(evidence)
                    .withNote("The traffic is no burstier than Poisson, which is the closest an MTCP can come.");
        }
        MtcpOptimiser optimiser = new MtcpOptimiser(
                gaps.scv(),
                gaps.moment(3) / Math.pow(gaps.moment(1), 3),
                IntStream.rangeClosed(1, io.burstcast.ingest.summary.Gaps.LAGS)
                        .mapToDouble(gaps::autocorrelation)
                        .toArray(),
                Math.exp(evidence.logDispersion[plateau]));
        LeastSquares.Minimum minimum =
                previous.length == PHASES * (PHASES - 1) ? optimiser.from(previous, ITERATIONS / 10) : optimiser.best();
        ArrivalProcess process = process(minimum.parameters(), evidence.rate);
        Counts counts = process.counts();
        double[] fitted = evidence.scales.stream()
                .mapToDouble(scale -> counts.dispersion(scale.width()))
                .toArray();
        double[] rates = process.phaseRates();
        double[] shares = process.stationary();
        List<Prediction.Phase> phases = IntStream.range(0, PHASES)
                .mapToObj(i -> new Prediction.Phase(rates[i], 1 / rates[i], shares[i]))
                .toList();
        return new FittedModel(ModelKind.MTCP_OPT, process, phases, fitted).foundAt(1, minimum);
    }

    /** The problem is not convex. Each start is a quiet and a busy pair of phases, jittered reproducibly. */
    public LeastSquares.Minimum best() {
        SplitMix random = new SplitMix(PHASES);
        LeastSquares.Minimum best = from(start(random, 0), ITERATIONS);
        for (int attempt = 1; attempt < STARTS && best.cost() > 1e-8; attempt++) {
            LeastSquares.Minimum found = from(start(random, attempt), ITERATIONS);
            best = found.cost() < best.cost() ? found : best;
        }
        return best;
    }

    private double[] start(SplitMix random, int attempt) {
        double[] start = new double[PHASES * (PHASES - 1)];
        for (int from = 0, k = 0; from < PHASES; from++) {
            for (int to = 0; to < PHASES; to++) {
                if (to != from) {
                    double rate = from / 2 != to / 2 ? 0.25 / dispersion : from < 2 ? 1 / scv : 2;
                    start[k++] = Math.log(rate) + (0.3 + 0.4 * attempt) * random.nextGaussian();
                }
            }
        }
        return start;
    }

    private LeastSquares.Minimum from(double[] start, int iterations) {
        return LeastSquares.minimise(parameters -> residuals(parameters, start), start, iterations, 1e-4);
    }

    private double[] residuals(double[] parameters, double[] start) {
        ArrivalProcess process = process(parameters, 1);
        Gaps gaps = process.gaps();
        double[] residuals =
                Arrays.copyOf(gaps.autocorrelations(correlations.length), correlations.length + 3 + parameters.length);
        int k = 0;
        for (; k < correlations.length; k++) {
            residuals[k] = (k < CONSTRAINED_LAGS ? CONSTRAINT : 1) * (residuals[k] - correlations[k]);
        }
        residuals[k++] = CONSTRAINT * Math.log(gaps.scv() / scv);
        residuals[k++] = CONSTRAINT * Math.log(gaps.moment(3) / third) / 3;
        residuals[k++] = Math.log(process.counts().limitingDispersion() / dispersion);
        for (int i = 0; i < parameters.length; i++) {
            residuals[k++] = PULL * (parameters[i] - start[i]);
        }
        return residuals;
    }

    /** The parameters are the logarithms of the generator's off-diagonal entries, row by row, up to a scale. */
    public static ArrivalProcess process(double[] parameters, double rate) {
        double[][] q = new double[PHASES][PHASES];
        for (int from = 0, k = 0; from < PHASES; from++) {
            for (int to = 0; to < PHASES; to++) {
                if (to != from) {
                    q[from][to] = Math.exp(Math.max(-LARGEST_PARAMETER, Math.min(LARGEST_PARAMETER, parameters[k++])));
                    q[from][from] -= q[from][to];
                }
            }
        }
        ArrivalProcess unscaled = Processes.mtcp(q);
        return unscaled.scaled(rate / unscaled.rate());
    }
}
