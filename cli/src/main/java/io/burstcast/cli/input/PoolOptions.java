package io.burstcast.cli.input;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.model.Durations;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The flags that describe the real pool, for the commands that read recordings. */
@Command(optionListHeading = "The servers")
public final class PoolOptions {
    @Option(
            names = "--servers",
            paramLabel = "N",
            description = "The servers that you have. Default: inferred from response times or waits, else 1.")
    private @Nullable Integer servers;

    @Option(
            names = "--routing",
            paramLabel = "HOW",
            description =
                    "shared (one line), or round-robin or random (a line at each server). Default: inferred, else shared.")
    private @Nullable String routing;

    @Option(
            names = "--capacity",
            paramLabel = "K",
            description = "Room in the system, counting those in service. Default: unlimited.")
    private @Nullable Integer capacity;

    @Option(
            names = "--timeout",
            paramLabel = "T",
            description = "An arrival leaves unserved once it has waited this long. Default: never.")
    private @Nullable String timeout;

    public PoolSettings settings() {
        return new PoolSettings(
                servers,
                routing == null ? null : Routing.parse(routing),
                capacity,
                timeout == null ? null : Durations.parseSeconds(timeout));
    }
}
