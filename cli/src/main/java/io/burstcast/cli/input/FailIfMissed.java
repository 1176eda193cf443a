package io.burstcast.cli.input;

import io.burstcast.analytics.Target;
import io.burstcast.model.internal.Require;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --fail-if missed}, by which a load test can gate a build. */
public final class FailIfMissed {
    /** The exit status of a gate that has fired. */
    public static final int FIRED = 3;

    @Option(
            names = "--fail-if",
            paramLabel = "missed",
            description = "Exit with status 3 if the target is clearly missed.")
    private @Nullable String condition;

    /** Refuses a condition that cannot be judged, before any work is done. */
    public void check(@Nullable Target target) {
        Require.that(
                condition == null || condition.equals("missed"),
                "--fail-if takes only 'missed' here. Conditions on a change are for compare");
        Require.that(condition == null || target != null, "--fail-if missed needs a --target");
    }

    public int status(boolean missed, PrintWriter err) {
        if (condition == null || !missed) {
            return 0;
        }
        err.println("burstcast: the target is clearly missed");
        return FIRED;
    }
}
