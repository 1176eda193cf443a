package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.kernel.BirthDeathChain;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fits the kind of model that is asked for, or the simplest one that explains a window within its sampling noise. */
final class ModelChoice {
    /**
     * Each phase more can follow another time scale. It adds three parameters, so a fit's time in FitBenchmark grows
     * with about the square of this. AccuracyTrials shows what five gain over the two of {@code mmpp2}.
     */
    private static final int PHASES = 5;

    /** A ladder with more widths than this spans enough time scales for one phase more. */
    private static final int LONG_LADDER = 17;

    /**
     * A paced model has phases times stages states, and solving costs their cube. So with more than two stages it gives
     * up time scales to keep a solution quick.
     */
    private static final int PACED_PHASES = 3;

    /**
     * With {@link #PACED_PHASES} this allows 24 states. Bursty traffic that is more regular than eight stages has its
     * short waits overstated.
     */
    private static final int MOST_MODULATED_STAGES = 8;

    /**
     * A model's matrices are published with each prediction, so they have at most about this many entries. It trades
     * the size of a report against the stages that paced batches can have.
     */
    private static final double MOST_ENTRIES = 8000;

    /**
     * Two phases are enough only if their mean wait is within this share of the bins' at every load. Less sends true
     * two-phase traffic to the larger model, which fits its noise (FitTrials); more accepts a model that misses real
     * bursts (AccuracyTrials).
     */
    private static final double BACKLOG_TOLERANCE = 0.1;

    /**
     * A warm fit that ends with this many times the last fit's cost is probably in a poor local optimum, so a cold fit
     * is tried too. Less pays for more cold fits (FitBenchmark), and more keeps a poor fit for longer.
     */
    private static final double ASTRAY = 1.5;

    /**
     * A cold fit replaces a warm one only if it is this many times better, so that near ties do not make the prediction
     * jump.
     */
    private static final double SWITCH_GAIN = 1.1;

    private final ScaleStatistics evidence;
    private final WindowBins bins;
    private final Prediction.@Nullable Basis previous;
    private final @Nullable BacklogTargets[] targets = new BacklogTargets[ErlangStages.MOST + 1];

    ModelChoice(ScaleStatistics evidence, WindowBins bins, Prediction.@Nullable Basis previous) {
        this.evidence = evidence;
        this.bins = bins;
        this.previous = previous;
    }

    FittedModel fit(ModelKind kind) {
        return switch (kind) {
            case POISSON -> ModulatedFamily.poisson(evidence);
            case MMPP2 -> TwoPhaseMatch.match(evidence);
            case MMPP -> modulated(phases(), 1, false);
            case MTCP -> modulated(phases(), 1, true);
            case MTCP_OPT -> MtcpOptimiser.fit(evidence, previousParameters());
            case ERLANG ->
                evidence.smoothest() < 1
                        ? paced()
                        : ModulatedFamily.poisson(evidence)
                                .withNote("The traffic is not paced, so one stage fits best.");
            case AUTO, BATCH -> simplest();
        };
    }

    /** The previous model at this window's rate, or null if fitting afresh costs no more. */
    @Nullable
    FittedModel previous(ModelKind kind) {
        double[] parameters = previousParameters();
        if (previous == null || parameters.length == 0 || kind == ModelKind.MTCP_OPT) {
            return null;
        }
        int phases = BirthDeathChain.phases(parameters);
        return new ModulatedFamily(evidence, phases, previous.stages(), kind == ModelKind.MTCP).toFit(parameters);
    }

    private double[] previousParameters() {
        return previous == null
                ? new double[0]
                : previous.parameters().stream().mapToDouble(x -> x).toArray();
    }

    private FittedModel simplest() {
        FittedModel poisson = ModulatedFamily.poisson(evidence);
        if (explains(poisson)) {
            return poisson;
        } else if (evidence.smoothest() < 1) {
            return paced();
        }
        MultiScaleFit two = problem(2, 1, false);
        FittedModel simple = solve(two, 2, 1);
        return explains(simple) && two.backlogError(simple) < BACKLOG_TOLERANCE
                ? simple
                : modulated(phases(), 1, false);
    }

    private FittedModel paced() {
        int room = (int) Math.sqrt(MOST_ENTRIES / (evidence.batches.largest() + 1));
        double scv = evidence.effectiveScv();
        FittedModel steady;
        if (evidence.batches.largest() > 1) {
            int stages = (int) Math.max(1, Math.min(Math.min(room, ErlangStages.MOST), Math.round(1 / scv)));
            steady = new ModulatedFamily(evidence, 1, stages, false).toFit(new double[1]);
        } else {
            steady = ErlangStages.renewal(evidence, evidence.summary.gaps().scv());
            if (explains(steady)) {
                return steady;
            }
            steady = ErlangStages.renewal(evidence, scv);
        }
        if (!evidence.burstierThan(steady.dispersion())) {
            return steady;
        }
        // k stages alone give a dispersion of 1/k, and modulation only adds to it. So the least dispersion seen gives
        // the fewest stages that could fit, and one other number is tried if those do not.
        int most = Math.max(1, Math.min(MOST_MODULATED_STAGES, room / PACED_PHASES));
        int stages = (int) Math.min(most, Math.ceil(1 / evidence.smoothest()));
        int other = stages == 2 ? 1 : Math.min(most, 2 * stages);
        if (previous != null
                && !previous.parameters().isEmpty()
                && (previous.stages() == stages || previous.stages() == other)) {
            return pacedAndModulated(previous.stages());
        }
        FittedModel best = pacedAndModulated(stages);
        if (other != stages && !explains(best)) {
            FittedModel rival = pacedAndModulated(other);
            best = rival.cost() < best.cost() ? rival : best;
        }
        return best;
    }

    private FittedModel pacedAndModulated(int stages) {
        return modulated(stages > 2 ? PACED_PHASES : phases(), stages, false);
    }

    private int phases() {
        return evidence.widths.length > LONG_LADDER ? PHASES + 1 : PHASES;
    }

    private boolean explains(FittedModel fit) {
        return evidence.misfit(fit.dispersion()) <= ScaleStatistics.NOISE_LIMIT;
    }

    private FittedModel modulated(int phases, int stages, boolean slow) {
        return solve(problem(phases, stages, slow), phases, stages);
    }

    private MultiScaleFit problem(int phases, int stages, boolean slow) {
        BacklogTargets aims =
                Objects.requireNonNullElseGet(targets[stages], () -> new BacklogTargets(evidence, bins, stages));
        targets[stages] = aims;
        return new MultiScaleFit(new ModulatedFamily(evidence, phases, stages, slow), aims);
    }

    private FittedModel solve(MultiScaleFit problem, int phases, int stages) {
        if (previous == null
                || previous.stages() != stages
                || previous.parameters().size() != 3 * phases - 2) {
            return problem.cold();
        }
        FittedModel warm = problem.warm(previousParameters());
        if (warm.cost() <= ASTRAY * previous.cost()) {
            return warm;
        }
        FittedModel cold = problem.cold();
        return cold.cost() * SWITCH_GAIN < warm.cost() ? cold : warm;
    }
}
