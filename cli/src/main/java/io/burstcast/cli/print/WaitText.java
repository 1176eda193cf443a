package io.burstcast.cli.print;

import io.burstcast.analytics.Wait;
import io.burstcast.model.Durations;

/** Waits as a report shows them. */
public final class WaitText {
    /** A model never gives a wait of exactly 0, and its nanoseconds mean nothing. */
    private static final double SHORTEST = 1e-6;

    private WaitText() {}

    public static String time(double seconds) {
        return seconds > 0 && seconds < SHORTEST ? "under 1 us" : Durations.format(seconds);
    }

    /** The answer in a sentence. */
    public static String sentence(Wait wait) {
        return wait.p99() > 0
                ? "The wait before service is " + figures(wait)
                : "Hardly anyone waits before service: fewer than 1 in 100 do.";
    }

    /** The same, where it stands beside observed figures and must not be taken for one. */
    public static String prediction(Wait wait) {
        return wait.p99() > 0
                ? "The predicted wait before service is " + figures(wait)
                : "Hardly anyone is predicted to wait before service: fewer than 1 in 100.";
    }

    private static String figures(Wait wait) {
        return time(wait.mean()) + " on average, and " + time(wait.p99()) + " at p99.";
    }
}
