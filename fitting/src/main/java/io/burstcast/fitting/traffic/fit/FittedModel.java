package io.burstcast.fitting.traffic.fit;

import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.traffic.kernel.LeastSquares;
import io.burstcast.model.ArrivalProcess;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model of one window.
 *
 * @param dispersion the model's index of dispersion at each width of the evidence
 * @param stages how many stages make one gap of a modulated model
 * @param parameters what the optimiser found; empty for a closed form
 * @param cost the optimiser's sum of squares
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and never leaves the package
record FittedModel(
        ModelKind kind,
        ArrivalProcess process,
        List<Prediction.Phase> phases,
        double[] dispersion,
        @Nullable String note,
        int stages,
        double[] parameters,
        double cost) {

    FittedModel(ModelKind kind, ArrivalProcess process, List<Prediction.Phase> phases, double[] dispersion) {
        this(kind, process, phases, dispersion, null, 1, new double[0], 0);
    }

    FittedModel withNote(@Nullable String addition) {
        String joined = note == null ? addition : addition == null ? note : note + " " + addition;
        return new FittedModel(kind, process, phases, dispersion, joined, stages, parameters, cost);
    }

    FittedModel withKind(ModelKind other) {
        return new FittedModel(other, process, phases, dispersion, note, stages, parameters, cost);
    }

    FittedModel foundAt(int usedStages, LeastSquares.Minimum minimum) {
        return new FittedModel(
                kind, process, phases, dispersion, note, usedStages, minimum.parameters(), minimum.cost());
    }
}
