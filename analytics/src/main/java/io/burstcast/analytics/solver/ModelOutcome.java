package io.burstcast.analytics.solver;

import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.model.ArrivalProcess;
import java.util.OptionalDouble;

/** The outcome of a model's traffic, with the further figures that a {@link io.burstcast.analytics.Solution} offers. */
public interface ModelOutcome extends Outcome {
    @Override
    DelayLaw waiting();

    DelayLaw virtualWaiting();

    /** The wait of one of the streams that make up the traffic, given on the traffic's own phases. */
    DelayLaw waitOf(int mark, ArrivalProcess stream);

    @Override
    DelayLaw response();

    double meanSize();

    /** The mean time from an empty start until a customer first finds no room, if this method can tell. */
    default OptionalDouble timeToOverflow() {
        return OptionalDouble.empty();
    }

    default Solver.Sizes sizes(int most) {
        throw Solver.onlyWaits();
    }

    default double[][] firstPassage() {
        throw Solver.onlyWaits();
    }
}
