package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.model.ArrivalProcess;
import java.util.Arrays;
import java.util.List;

/** Paced traffic: each gap is several exponential stages in a row, so gaps vary less than Poisson's. */
public final class ErlangStages {
    /** More stages change a wait by a few percent, and a solution's cost grows with their cube. */
    static final int MOST = 32;

    private ErlangStages() {}

    /**
     * The renewal process with the measured rate and a gap SCV below 1. Between 1/k and 1/(k − 1), that is a mixture of
     * k − 1 and k stages of one speed.
     */
    static FittedModel renewal(ScaleStatistics evidence, double gapScv) {
        double scv = Math.min(0.999, Math.max(gapScv, 1.0 / MOST));
        int k = (int) Math.ceil(1 / scv - 1e-9);
        double shorter = Math.max(0, (k * scv - Math.sqrt(Math.max(0, k * (1 + scv) - k * k * scv))) / (1 + scv));
        double speed = (k - shorter) * evidence.rate;
        double[][][] d = new double[2][k][k];
        for (int stage = 0; stage < k; stage++) {
            d[0][stage][stage] = -speed;
            if (stage + 1 < k) {
                d[0][stage][stage + 1] = speed;
            }
        }
        d[1][k - 1][0] = speed * (1 - Math.min(1, shorter));
        d[1][k - 1][1] = speed * Math.min(1, shorter);
        double towardsFewer = (scv - 1.0 / k) * k * (k - 1);
        double[] dispersion = Arrays.stream(evidence.widths)
                .map(t -> ((1 - towardsFewer) * countVariance(k, t) + towardsFewer * countVariance(k - 1, t)) / t)
                .toArray();
        List<Prediction.Phase> phases = List.of(new Prediction.Phase(evidence.rate, null, 1));
        FittedModel fit = new FittedModel(ModelKind.ERLANG, ArrivalProcess.of(d), phases, dispersion);
        return gapScv >= 1.0 / MOST
                ? fit
                : fit.withNote("The traffic is more regular than " + MOST
                        + " Erlang stages can be, so the wait is slightly overstated.");
    }

    /**
     * The variance of the count over t of an Erlang-k process of rate 1. The count is ⌊(U + P)/k⌋ for a uniform stage U
     * and a Poisson P of mean kt, which gives t/k + E[r(k − r)]/k² with r = P mod k.
     */
    public static double countVariance(int k, double t) {
        double rounding = (k * k - 1) / 6.0;
        for (int j = 1; 2 * j <= k; j++) {
            double sine = Math.sin(Math.PI * j / k);
            double decay = 2 * sine * sine * k * t;
            if (decay > 40) {
                break;
            }
            double wave = Math.exp(-decay) * Math.cos(k * t * Math.sin(2 * Math.PI * j / k));
            rounding -= (2 * j == k ? 0.5 : 1) * wave / (sine * sine);
        }
        return t / k + rounding / (k * k);
    }
}
