package io.burstcast.cli.forecast;

import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.PoolOptions;
import io.burstcast.cli.input.TargetOption;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.cli.input.WhatIfOption;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.cli.print.ProgressBar;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.recording.forecast.StreamForecasts;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.Durations;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "forecast", description = "Say what the minutes or hours after a file's last arrival will bring.")
public final class ForecastCommand implements Callable<Integer> {
    private static final long USUAL_WINDOW = Duration.ofMinutes(15).toNanos();

    /** The default window is doubled until it holds about this many arrivals at the stream's mean rate. */
    private static final int USUAL_ARRIVALS = 1000;

    private static final long SHORTEST = 1_000_000;
    private static final long LONGEST = Duration.ofDays(31).toNanos();

    @Spec
    private CommandSpec spec;

    @Parameters(arity = "0..*", paramLabel = "FILE", description = "Arrivals; - reads standard input.")
    private List<String> files = new ArrayList<>();

    @Mixin
    private TopicOptions topics;

    @Option(
            names = "--ahead",
            split = ",",
            paramLabel = "H",
            description = "The lengths of the stretches to forecast (default: 5m,1h).")
    private List<String> ahead = List.of("5m", "1h");

    @Option(
            names = "--window",
            paramLabel = "W",
            description =
                    "How much recent traffic a forecast rests on (default: 15m, or longer for sparse traffic). The cycle rests on four weeks.")
    private @Nullable String window;

    @Option(
            names = "--every",
            paramLabel = "E",
            description =
                    "Forecast at this spacing all along the file, from one window after its start, each time from earlier arrivals alone.")
    private @Nullable String every;

    @Option(
            names = "--service",
            paramLabel = "S",
            description = "Service time, such as exp:10ms or lognormal:10ms,scv=4 (default: from the arrivals).")
    private String service = "measured";

    @Mixin
    private PoolOptions pool;

    @Mixin
    private TargetOption target;

    @Mixin
    private WhatIfOption whatIfs;

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Mixin
    private InputOptions input;

    record Document(long skipped, List<StreamForecasts> streams) {}

    @Override
    public Integer call() throws IOException {
        ForecastSettings settings = new ForecastSettings(
                ModelKind.AUTO,
                service.equals("measured") ? null : ServiceTime.parse(service),
                pool.settings(),
                target.target());
        List<Double> lengths = ahead.stream()
                .map(text -> length("--ahead", text) / 1e9)
                .distinct()
                .toList();
        List<WhatIf> changes = whatIfs.parse();
        Long spacing = every == null ? null : length("--every", every);
        Long given = window == null ? null : length("--window", window);
        PrintWriter err = spec.commandLine().getErr();
        List<StreamForecasts> streams = new ArrayList<>();
        long skipped;
        try (TopicOptions.Inputs inputs = topics.with(files, input.zone(), settings.pool(), err);
                SortedArrivals sorted = input.sorted(inputs, err);
                ProgressBar progress = new ProgressBar(err, "Forecasting")) {
            skipped = sorted.report().skipped();
            for (StreamArrivals stream : sorted.streams()) {
                progress.update(streams.size(), sorted.streams().size());
                if (stream.last() - stream.first() < 0) {
                    throw new IllegalArgumentException("stream " + stream.name() + " spans more than 292 years");
                }
                streams.add(StreamForecasts.of(
                        stream,
                        inputs.settings(settings, stream.name()),
                        given == null ? usualWindow(stream) : given,
                        input.zone(),
                        spacing,
                        lengths,
                        changes));
            }
        }
        if (streams.stream().allMatch(stream -> stream.forecasts().isEmpty())) {
            throw new IllegalArgumentException(
                    "nothing can be forecast. " + streams.get(0).problem());
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            JsonOutput.print(out, new Document(skipped, streams));
        } else {
            streams.forEach(new ForecastText(out, settings.target())::print);
        }
        return 0;
    }

    /** Reads the length of a window or a stretch. */
    public static long length(String flag, String text) {
        long nanos = Durations.parseNanos(text);
        if (nanos < SHORTEST || nanos > LONGEST) {
            throw new IllegalArgumentException(flag + " must be from 1ms to 31d, not " + text);
        }
        return nanos;
    }

    private static long usualWindow(StreamArrivals stream) {
        double needed = (double) (stream.last() - stream.first())
                * Math.min(0.5, (double) USUAL_ARRIVALS / (double) stream.arrivals());
        long window = USUAL_WINDOW;
        while (window < needed && 2 * window <= LONGEST) {
            window *= 2;
        }
        return window;
    }
}
