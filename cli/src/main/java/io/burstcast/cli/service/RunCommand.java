package io.burstcast.cli.service;

import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.PrometheusOptions;
import io.burstcast.ingest.read.ReadSettings;
import io.burstcast.pipeline.Service;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Run the service: arrivals in, predicted waits out on a page and on /metrics.")
public final class RunCommand implements Callable<Integer> {
    private static final String BY = "--by";

    @Spec
    CommandSpec spec;

    @Mixin
    ServiceOptions options;

    @Mixin
    PrometheusOptions prometheus;

    @Option(
            names = "--follow",
            paramLabel = "FILE",
            description = "A growing log to follow, which the flags below can describe. May be repeated.")
    List<String> followed = new ArrayList<>();

    @Mixin(name = "layout")
    InputOptions layout;

    @Override
    public Integer call() throws IOException, InterruptedException {
        prometheus.flags().forEach(options::put);
        for (int i = 0; i < followed.size(); i++) {
            options.put("follow." + i, followed.get(i));
        }
        // This flag of the reader is a setting of the service too, and either has to reach the other.
        OptionSpec by = spec.findOption(BY);
        if (!by.stringValues().isEmpty()) {
            options.put("by", String.join(",", by.stringValues()));
        }
        if (spec.commandLine().getParseResult().hasMatchedOption("--zone")) {
            options.put("zone", layout.zone().getId());
        }
        Settings settings = options.load(Map.of());
        // The route of a span, which receiving makes the default, is no field of a log.
        by.setValue(settings.mapping().traits().by().stream()
                .filter(field -> !(settings.receives() && field.equals(Settings.ROUTE)))
                .toList());
        checkLayout(settings);
        ForegroundService.run(
                new Service(settings, layout::settings),
                settings,
                spec.commandLine().getErr(),
                cluster -> {},
                () -> {});
        return 0;
    }

    /** A flag that describes a log would do nothing to the records of a topic, and must not seem to. */
    private void checkLayout(Settings settings) {
        ReadSettings unused = layout.settings();
        for (OptionSpec flag :
                Objects.requireNonNull(spec.mixins().get("layout")).options()) {
            if (settings.followed().isEmpty()
                    && !flag.longestName().equals(BY)
                    && spec.commandLine().getParseResult().hasMatchedOption(flag)) {
                throw new IllegalArgumentException(
                        flag.longestName()
                                + " describes a log, and goes with --follow. For the records of a topic, see 'record' in burstcast.reference.yml");
            }
        }
    }
}
