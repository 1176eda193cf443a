package io.burstcast.cli.models;

import io.burstcast.cli.print.JsonOutput;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Counts;
import io.burstcast.model.Dualities;
import io.burstcast.model.Durations;
import io.burstcast.model.Gaps;
import io.burstcast.model.Processes;
import io.burstcast.model.file.ModelFile;
import io.burstcast.model.internal.Numbers;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "describe", description = "Show a model's rate, phases, gaps and burstiness by time scale.")
public final class DescribeCommand implements Callable<Integer> {
    private static final int MOST_SCALES = 16;

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "MODEL",
            description = "A model file; - reads standard input. Several are described as their superposition.")
    private List<Path> files;

    @Option(
            names = "--widths",
            split = ",",
            paramLabel = "W",
            description = "Time scales such as 100ms,1s (default: powers of ten, until the dispersion settles).")
    private @Nullable List<String> widths;

    @Option(names = "--lags", paramLabel = "N", description = "Autocorrelations of the gaps to show (default: 5).")
    private int lags = 5;

    @Option(
            names = "--save-dual",
            paramLabel = "F",
            description = "Write the MTCP of a slow MMPP, or the MMPP of an MTCP, to this model file.")
    private @Nullable Path dualFile;

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        ModelArguments models = ModelArguments.read(files);
        PrintWriter out = spec.commandLine().getOut();
        if (models.slotted() != null) {
            if (dualFile != null) {
                throw new IllegalArgumentException("a model in slots has no dual");
            }
            SlottedDescription description = SlottedDescription.of(models.slotted(), widths, lags);
            if (json) {
                JsonOutput.print(out, description);
            } else {
                description.print(out);
            }
            return 0;
        }
        ArrivalProcess process = Processes.superpose(models.continuous().toArray(ArrivalProcess[]::new));
        Gaps gaps = process.gaps();
        Counts counts = process.counts();
        Document document = new Document(
                kind(process),
                process.rate(),
                process.rate() * gaps.mean(),
                phases(process),
                new GapFigures(
                        gaps.mean(),
                        gaps.scv(),
                        List.of(gaps.moment(1), gaps.moment(2), gaps.moment(3)),
                        Arrays.stream(gaps.autocorrelations(lags)).boxed().toList()),
                scales(counts, gaps.mean()),
                counts.limitingDispersion(),
                new Burstiness(gaps.burstiness(0.5), gaps.burstiness(0.9)));
        if (dualFile != null) {
            ModelFile.write(
                    dualFile, Dualities.isMtcp(process) ? Dualities.toMmpp(process) : Dualities.toMtcp(process));
        }
        if (json) {
            JsonOutput.print(out, document);
        } else {
            print(out, document);
        }
        return 0;
    }

    private static String kind(ArrivalProcess process) {
        if (process.phases() == 1) {
            return process.maxBatch() == 1 ? "Poisson" : "compound Poisson";
        }
        if (Dualities.isMmpp(process)) {
            return Dualities.isSlowMmpp(process) ? "slow MMPP" : "MMPP";
        }
        return Dualities.isMtcp(process) ? "MTCP" : process.maxBatch() == 1 ? "MAP" : "BMAP";
    }

    private static List<Phase> phases(ArrivalProcess process) {
        double[][] q = process.generator();
        double[] rates = process.phaseRates();
        double[] shares = process.stationary();
        return IntStream.range(0, q.length)
                .mapToObj(i -> new Phase(rates[i], q[i][i] == 0 ? null : -1 / q[i][i], shares[i]))
                .toList();
    }

    private List<Scale> scales(Counts counts, double meanGap) {
        if (widths != null) {
            return widths.stream()
                    .map(width -> scale(counts, Durations.parseSeconds(width)))
                    .toList();
        }
        List<Scale> scales = new ArrayList<>();
        double limit = counts.limitingDispersion();
        double first = Math.floor(Math.log10(meanGap)) - 1;
        for (int step = 0; step < MOST_SCALES; step++) {
            scales.add(scale(counts, Math.pow(10, first + step)));
            if (step >= 3 && Math.abs(scales.get(step).dispersion() / limit - 1) < 0.02) {
                break;
            }
        }
        return scales;
    }

    private static Scale scale(Counts counts, double width) {
        Counts.Moments moments = counts.moments(width);
        return new Scale(
                width,
                moments.mean(),
                moments.variance(),
                moments.third(),
                moments.dispersion(),
                moments.skewness(),
                counts.covariance(width, 0, width) / moments.variance(),
                counts.peakedness(width));
    }

    private static void print(PrintWriter out, Document model) {
        out.println(model.kind() + " with " + Numbers.count(model.phases().size(), "phase") + ": "
                + TextFormat.rate(model.rate())
                + (model.meanBatch() > 1 + 1e-9 ? ", in batches of " + Numbers.number(model.meanBatch()) : ""));
        TextTable phases = new TextTable().row("Phase", "arrivals a second", "lasts", "share of time");
        for (int i = 0; i < model.phases().size(); i++) {
            Phase phase = model.phases().get(i);
            phases.row(
                    Integer.toString(i),
                    Numbers.number(phase.rate()),
                    phase.sojourn() == null ? "for ever" : Durations.format(phase.sojourn()),
                    Numbers.percent(phase.share()));
        }
        out.println();
        phases.print(out);
        String correlations = model.gaps().autocorrelations().stream()
                .map(DescribeCommand::small)
                .collect(Collectors.joining(", "));
        TextFormat.paragraph(
                out,
                "Gaps between arrivals average " + Durations.format(model.gaps().mean())
                        + ", with a squared coefficient of variation of "
                        + Numbers.number(model.gaps().scv())
                        + " (Poisson: 1)."
                        + (correlations.isEmpty() ? "" : " Autocorrelations from lag 1: " + correlations + "."));
        TextTable scales = new TextTable().row("Count in", "mean", "dispersion", "skewness", "lag 1", "peakedness");
        for (Scale scale : model.counts()) {
            scales.row(
                    Durations.format(scale.width()),
                    Numbers.number(scale.mean()),
                    Numbers.number(scale.dispersion()),
                    small(scale.skewness()),
                    small(scale.lag1()),
                    Numbers.number(scale.peakedness()));
        }
        out.println();
        scales.print(out);
        TextFormat.paragraph(
                out,
                "Over long times the dispersion, variance over mean, tends to "
                        + Numbers.number(model.limitingDispersion()) + " (Poisson: 1). Neuts' burstiness index is "
                        + Numbers.number(model.burstiness().p50()) + " at 0.5 and "
                        + Numbers.number(model.burstiness().p90()) + " at 0.9 (Poisson: 1 and 9).");
    }

    /** Hides rounding noise around 0. */
    static String small(double value) {
        return Numbers.number(Math.abs(value) < 5e-5 ? 0 : value);
    }

    record Document(
            String kind,
            double rate,
            double meanBatch,
            List<Phase> phases,
            GapFigures gaps,
            List<Scale> counts,
            double limitingDispersion,
            Burstiness burstiness) {}

    record Phase(double rate, @Nullable Double sojourn, double share) {}

    record GapFigures(double mean, double scv, List<Double> moments, List<Double> autocorrelations) {}

    /** The peakedness is for a mean holding time of this width. */
    record Scale(
            double width,
            double mean,
            double variance,
            double third,
            double dispersion,
            double skewness,
            double lag1,
            double peakedness) {}

    record Burstiness(double p50, double p90) {}
}
