package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.kernel.BirthDeathChain;
import io.burstcast.fitting.traffic.kernel.CountCumulants;
import io.burstcast.model.ArrivalProcess;
import java.util.ArrayList;
import java.util.List;

/**
 * The family of models whose events come from a {@link BirthDeathChain} process. An event is a batch with the evidence's
 * sizes, or, with k stages, every k-th event of a process k times as fast. One phase, one stage and single arrivals
 * make a Poisson process. Not thread-safe.
 */
final class ModulatedFamily {
    /**
     * A sample variance is taken about the sample's own mean, which hides the slowest swings, and the model's variance
     * is reduced to match. At least this share is left. With less, the optimiser could hide any amount of burstiness in
     * a phase slower than the window. AccuracyTrials judges it.
     */
    private static final double LEAST_SEEN = 0.3;

    final ScaleStatistics evidence;
    final int phases;
    final int stages;
    final boolean slow;

    /** What a sample of the evidence's span would show at each width, after {@link #evaluate}. */
    final double[] dispersion;

    final double[] skewness;

    private final CountCumulants cumulants;

    ModulatedFamily(ScaleStatistics evidence, int phases, int stages, boolean slow) {
        this.evidence = evidence;
        this.phases = phases;
        this.stages = stages;
        this.slow = slow;
        dispersion = new double[evidence.widths.length];
        skewness = new double[evidence.widths.length];
        cumulants = new CountCumulants(phases);
    }

    /** Events at a constant rate: Poisson, or compound Poisson if the evidence has batches. */
    static FittedModel poisson(ScaleStatistics evidence) {
        return new ModulatedFamily(evidence, 1, 1, false).toFit(new double[1]);
    }

    BirthDeathChain evaluate(double[] parameters) {
        BirthDeathChain chain = new BirthDeathChain(parameters, slow);
        cumulants.setChain(chain);
        double ofSizes = evidence.batches.relativeMoment(2) - 1;
        double own = ofSizes + 1.0 / stages;
        double ownThird = evidence.batches.relativeMoment(3) / (stages * stages);
        cumulants.setWidth(evidence.span);
        double ofTheMean = (own * evidence.span + cumulants.second()) / (evidence.span * evidence.span);
        for (int i = 0; i < dispersion.length; i++) {
            double t = evidence.widths[i];
            cumulants.setWidth(t);
            double variance = ofSizes * t + (stages == 1 ? t : pacedVariance(chain, t)) + cumulants.second();
            double third = ownThird * t + 3 * own * cumulants.second() + cumulants.third();
            double seen = Math.max(LEAST_SEEN * variance, variance - ofTheMean * t * t);
            dispersion[i] = evidence.batches.mean() * seen / t;
            skewness[i] = third / (variance * Math.sqrt(variance));
        }
        return chain;
    }

    /**
     * The variance that pacing leaves in a count: each phase's Erlang variance, weighted by the phase's share. This is
     * an approximation, which holds when a phase lasts longer than the few gaps over which pacing shows.
     */
    private double pacedVariance(BirthDeathChain chain, double t) {
        double variance = 0;
        for (int s = 0; s < phases; s++) {
            variance += chain.shares[s] * ErlangStages.countVariance(stages, chain.rates[s] * t);
        }
        return variance;
    }

    /** The model in seconds. */
    FittedModel toFit(double[] parameters) {
        BirthDeathChain chain = evaluate(parameters);
        BatchSizes batches = evidence.batches;
        double[][] q = chain.generator(evidence.rate);
        double[][][] d = new double[batches.largest() + 1][phases * stages][phases * stages];
        List<Prediction.Phase> levels = new ArrayList<>();
        for (int s = 0; s < phases; s++) {
            double speed = chain.rates[s] * evidence.rate * stages;
            for (int stage = 0; stage < stages; stage++) {
                int from = s * stages + stage;
                for (int other = 0; other < phases; other++) {
                    d[0][from][other * stages + stage] = q[s][other];
                }
                d[0][from][from] -= speed;
                if (stage + 1 < stages) {
                    d[0][from][from + 1] = speed;
                }
            }
            for (int size = 1; size <= batches.largest(); size++) {
                d[size][(s + 1) * stages - 1][s * stages] = speed * batches.probability(size);
            }
            double rate = chain.rates[s] * evidence.summary.rate();
            levels.add(new Prediction.Phase(rate, phases == 1 ? null : -1 / q[s][s], chain.shares[s]));
        }
        return new FittedModel(kind(), ArrivalProcess.of(d), List.copyOf(levels), dispersion.clone());
    }

    private ModelKind kind() {
        if (evidence.batches.largest() > 1) {
            return ModelKind.BATCH;
        }
        return stages > 1 ? ModelKind.ERLANG : phases > 1 ? ModelKind.MMPP : ModelKind.POISSON;
    }
}
