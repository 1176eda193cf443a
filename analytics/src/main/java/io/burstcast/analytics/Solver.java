package io.burstcast.analytics;

import org.ejml.simple.SimpleMatrix;

/** What each kind of queue works out. */
interface Solver {
    /** The wait of the customers described by {@code positions}: see {@link Traffic#positions}. */
    Delay waitOf(SimpleMatrix positions);

    double meanSize();

    Sizes sizes(int most);

    SimpleMatrix firstPassage();

    /** The distribution of the number in the system, from 0 up. */
    @SuppressWarnings("ArrayRecordComponent") // handed over once, never compared
    record Sizes(double[] atAnyTime, double[] atDepartures) {}

    /** Refuses a problem before any work is done on it. */
    static void limit(String what, double size, double most) {
        if (size > most) {
            throw new IllegalArgumentException("the queue is too large to solve: " + what + " is " + (long) size
                    + ", and the limit is " + (long) most);
        }
    }
}
