package io.burstcast.analytics.passage;

import io.burstcast.analytics.SolverException;
import io.burstcast.model.internal.Cancellation;
import io.burstcast.model.internal.Chains;
import org.ejml.simple.SimpleMatrix;

/**
 * The first passage from one level of the queue to the level below.
 *
 * @param g entry (i, j) is the probability that a passage from phase i ends in phase j before the observation does
 * @param cutShort the column 1 − G·1, held apart because it may be far below the rounding of G
 */
public record FirstPassage(SimpleMatrix g, SimpleMatrix cutShort) {
    /** A guard: the levels covered double with each step, so any stable queue needs far fewer. */
    private static final int MAX_DOUBLINGS = 200;

    /**
     * G for single arrivals and exponential service: the least solution of μ + (D0 − μ − δ)G + D1·G² = 0. This is Latouche
     * and Ramaswami's logarithmic reduction, in which each step doubles the number of levels covered. All inverses come
     * from known row sums, so nothing is subtracted and every entry keeps its relative accuracy.
     */
    public static FirstPassage byReduction(SimpleMatrix d0, SimpleMatrix d1, double mu, double delta) {
        SimpleMatrix stay = Chains.occupancy(d0, Chains.rowSums(d1).plus(mu + delta));
        SimpleMatrix up = stay.mult(d1);
        SimpleMatrix down = stay.scale(mu);
        SimpleMatrix end = Chains.rowSums(stay).scale(delta);
        SimpleMatrix g = down;
        SimpleMatrix cutShort = end;
        SimpleMatrix open = up;
        for (int step = 0; step < MAX_DOUBLINGS; step++) {
            Cancellation.check();
            if (negligible(Chains.rowSums(open), cutShort)) {
                return new FirstPassage(g, cutShort);
            }
            SimpleMatrix upTwice = up.mult(up);
            SimpleMatrix downTwice = down.mult(down);
            SimpleMatrix endInTwo = end.plus(up.plus(down).mult(end));
            SimpleMatrix returns = Chains.occupancy(
                    up.mult(down).plus(down.mult(up)),
                    Chains.rowSums(upTwice.plus(downTwice)).plus(endInTwo));
            up = returns.mult(upTwice);
            down = returns.mult(downTwice);
            end = returns.mult(endInTwo);
            g = g.plus(open.mult(down));
            cutShort = cutShort.plus(open.mult(end));
            open = open.mult(up);
        }
        throw new SolverException("logarithmic reduction did not converge");
    }

    /** Whether the passages that are still open can change neither G nor the much smaller chance of being cut short. */
    private static boolean negligible(SimpleMatrix open, SimpleMatrix cutShort) {
        for (int i = 0; i < open.getNumRows(); i++) {
            if (!(open.get(i) <= 1e-20 && (cutShort.get(i) == 0 || open.get(i) <= 1e-15 * cutShort.get(i)))) {
                return false;
            }
        }
        return true;
    }
}
