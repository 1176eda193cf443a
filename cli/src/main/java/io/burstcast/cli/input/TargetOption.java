package io.burstcast.cli.input;

import io.burstcast.analytics.Target;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --target}, for the commands in which it is optional. */
public final class TargetOption {
    /** What every command's help says of the flag. */
    public static final String HELP =
            "A limit on the mean or any percentile of the wait or the response time, such as p99=200ms or"
                    + " response-p95=1s. May be repeated. loss=1%% allows that share to be dropped or to fail.";

    @Option(names = "--target", paramLabel = "T", description = HELP)
    private List<String> limits = new ArrayList<>();

    /** All the limits as one target, or null. */
    public @Nullable Target target() {
        return limits.isEmpty() ? null : Target.parse(String.join(",", limits));
    }
}
