package io.burstcast.analytics.pool;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.solver.Solver;
import io.burstcast.model.ArrivalProcess;
import java.util.OptionalDouble;

/** The figures behind a {@link io.burstcast.analytics.Solution}, by whichever method they were found. */
public interface QueueFigures {
    /** Below this squared coefficient of variation, a time counts as nearly constant. */
    double STEADY_SCV = 0.25;

    /** Solves a queue that is stable or has a horizon, exactly where {@link #isExact} says so. */
    static QueueFigures of(QueueSpec queue, ArrivalProcess arrivals) {
        if (!hasOneLine(queue)) {
            return new SeparateLines(queue, arrivals);
        }
        return isExact(queue, arrivals) ? new SingleLine(queue, arrivals) : new GeneralPool(queue, arrivals);
    }

    static boolean isExact(QueueSpec queue, ArrivalProcess arrivals) {
        return hasOneLine(queue)
                ? SingleLine.solves(queue, arrivals.phases(), arrivals.maxBatch())
                : SeparateLines.isExact(queue, arrivals);
    }

    /**
     * Whether the queue is of a kind whose approximation can be off by a factor of 2 or more: limits on separate lines, or regular
     * arrivals in front of nearly constant service.
     */
    static boolean isPoorlyApproximated(QueueSpec queue, ArrivalProcess arrivals) {
        if (isExact(queue, arrivals)) {
            return false;
        }
        boolean steady = queue.service().scv() < STEADY_SCV;
        return hasOneLine(queue)
                ? steady && arrivals.gaps().scv() < 2 * STEADY_SCV
                : queue.canLose() || (steady && queue.routing() == Routing.ROUND_ROBIN);
    }

    private static boolean hasOneLine(QueueSpec queue) {
        return queue.routing() == Routing.SHARED || queue.servers() == 1;
    }

    DelayLaw waiting();

    DelayLaw virtualWaiting();

    /** The wait of one of the streams that make up the traffic, given on the traffic's own phases. */
    DelayLaw waitOf(int mark, ArrivalProcess stream);

    DelayLaw response();

    double loss();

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
