package io.burstcast.cli.analyze;

import io.burstcast.cli.input.FailIfMissed;
import io.burstcast.cli.input.InputOptions;
import io.burstcast.cli.input.PoolOptions;
import io.burstcast.cli.input.TimeRange;
import io.burstcast.cli.input.TopicOptions;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.ModelKind;
import io.burstcast.fitting.recording.RecordedStream;
import io.burstcast.fitting.recording.compare.Comparison;
import io.burstcast.fitting.recording.compare.Gate;
import io.burstcast.fitting.recording.compare.Period;
import io.burstcast.ingest.read.SortedArrivals;
import io.burstcast.ingest.read.StreamArrivals;
import io.burstcast.model.internal.Numbers;
import io.burstcast.model.internal.Require;
import io.burstcast.pipeline.web.page.ReportPage;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "compare",
        description =
                "Say whether two periods differ, and how much of that is due to rate, bursts, mix, service time and servers.")
public final class CompareCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "1..2",
            paramLabel = "BEFORE AFTER",
            description = "Two logs with response times, or one and --at.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = "--at",
            paramLabel = "TIME",
            description = "Compare the parts of one log before and after this time, written as for --since.")
    private @Nullable String at;

    @Option(
            names = "--fail-if",
            paramLabel = "CONDITION",
            description =
                    "Exit with status 3 if this clearly holds, such as 'max-rate<-10%%' or 'response-p99>+20%%'. May be repeated.")
    private List<String> conditions = new ArrayList<>();

    @Mixin
    private PoolOptions pool;

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Mixin
    private ReportOption report;

    @Mixin
    private InputOptions input;

    record Document(long skipped, List<Comparison> streams) {}

    @Override
    public Integer call() throws IOException {
        Require.that(files.size() == (at == null ? 2 : 1), "give two files, or one file and --at TIME");
        Require.that(
                !files.contains("-") || (at == null && !files.get(0).equals(files.get(1))),
                "standard input can be read only once: give a file");
        List<Gate> gates = conditions.stream().map(Gate::parse).toList();
        ForecastSettings settings = new ForecastSettings(ModelKind.AUTO, null, pool.settings(), null);
        report.check(files);
        PrintWriter err = spec.commandLine().getErr();
        List<Comparison> comparisons = new ArrayList<>();
        List<ReportPage.Analysed> shown = new ArrayList<>();
        long skipped;
        try (SortedArrivals earlier = read(files.get(0), null, at, err);
                SortedArrivals later = read(files.get(files.size() - 1), at, null, err)) {
            skipped = earlier.report().skipped() + (at == null ? later.report().skipped() : 0);
            boolean lone = earlier.streams().size() == 1 && later.streams().size() == 1;
            for (StreamArrivals one : earlier.streams()) {
                for (StreamArrivals other : later.streams().stream()
                        .filter(each -> lone || each.name().equals(one.name()))
                        .toList()) {
                    Period before =
                            Period.of(RecordedStream.of(one), settings, "the earlier part of stream " + one.name());
                    Period after =
                            Period.of(RecordedStream.of(other), settings, "the later part of stream " + one.name());
                    Comparison found = Comparison.of(one.name(), before, after, gates);
                    comparisons.add(found);
                    shown.add(recording(" before", one, before, found));
                    shown.add(recording(" after", other, after, found));
                }
            }
            Require.that(!comparisons.isEmpty(), "the two periods have no stream in common");
            int unpaired = earlier.streams().size() + later.streams().size() - 2 * comparisons.size();
            if (unpaired > 0) {
                err.println("Left out: " + Numbers.count(unpaired, "stream") + " that only one period has.");
            }
            report.write(files, shown, settings, err);
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            JsonOutput.print(out, new Document(skipped, comparisons));
        } else {
            comparisons.forEach(each -> CompareText.print(out, each));
        }
        comparisons.forEach(each ->
                each.fired().forEach(gate -> err.println("burstcast: " + gate + " holds for stream " + each.stream())));
        return comparisons.stream().allMatch(each -> each.fired().isEmpty()) ? 0 : FailIfMissed.FIRED;
    }

    private SortedArrivals read(String file, @Nullable String since, @Nullable String until, PrintWriter err)
            throws IOException {
        try (TopicOptions.Inputs inputs = new TopicOptions().with(List.of(file), input.zone(), err)) {
            return input.sorted(inputs, new TimeRange(since, until, input.zone(), Instant.now()), err);
        }
    }

    /** Both periods are streams of the report, and each leads with the comparison. */
    private ReportPage.Analysed recording(String when, StreamArrivals stream, Period period, Comparison found) {
        Assessment own = period.analysis().assess(null, input.zone());
        return new ReportPage.Analysed(
                found.stream() + when,
                RecordedStream.of(stream),
                null,
                stream.last(),
                period.analysis().analysis(),
                false,
                false,
                own.withText(found.text() + CompareText.shares(found) + " In this period: "
                        + own.conclusion().text()),
                Map.of());
    }
}
