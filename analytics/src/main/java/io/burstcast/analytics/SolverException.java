package io.burstcast.analytics;

/** A solver did not converge or failed a check of its own result, and reports that in place of a wrong number. */
public final class SolverException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    SolverException(String cause) {
        super("the queue could not be solved accurately: " + cause);
    }

    /** Requires an identity to hold; NaN never does. */
    static void check(String identity, double error, double tolerance) {
        if (!(Math.abs(error) <= tolerance)) {
            throw new SolverException(identity + " is off by " + (float) error);
        }
    }

    static double finite(String name, double value) {
        if (!(value >= 0 && value < Double.POSITIVE_INFINITY)) {
            throw new SolverException(name + " came out as " + value);
        }
        return value;
    }
}
