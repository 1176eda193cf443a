package io.burstcast.cli.models;

import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.model.Durations;
import io.burstcast.model.SlottedProcess;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What {@code describe} prints for a model in slots. Its fields are named as those of other models. */
record SlottedDescription(
        String kind,
        double slot,
        double rate,
        double meanBatch,
        List<Phase> phases,
        Gaps gaps,
        List<Scale> counts,
        double limitingDispersion) {

    record Phase(double rate, double share) {}

    record Gaps(double mean, double scv, List<Double> autocorrelations) {}

    record Scale(double width, double mean, double variance, double dispersion) {}

    /** Each width is rounded to whole slots. Without any, they are 1 to 100,000 slots. */
    static SlottedDescription of(SlottedProcess process, @Nullable List<String> widths, int lags) {
        double slot = process.slot();
        double[][][] d = process.matrices();
        double[] shares = process.stationary();
        Stream<Long> slots = widths == null
                ? Stream.iterate(1L, count -> 10 * count).limit(6)
                : widths.stream().map(width -> Math.max(1, Math.round(Durations.parseSeconds(width) / slot)));
        return new SlottedDescription(
                d.length == 2 ? "D-MAP" : "D-BMAP",
                slot,
                process.rate(),
                process.rate() * process.meanGap(),
                IntStream.range(0, shares.length)
                        .mapToObj(i -> new Phase(perSlot(d, i) / slot, shares[i]))
                        .toList(),
                new Gaps(
                        process.meanGap(),
                        process.gapScv(),
                        Arrays.stream(process.gapAutocorrelations(lags)).boxed().toList()),
                slots.map(count -> scale(process, count)).toList(),
                process.limitingDispersion());
    }

    private static double perSlot(double[][][] d, int phase) {
        return IntStream.range(1, d.length)
                .mapToDouble(k -> k * Arrays.stream(d[k][phase]).sum())
                .sum();
    }

    private static Scale scale(SlottedProcess process, long slots) {
        double width = (double) slots * process.slot();
        double variance = process.countVariance(slots);
        return new Scale(width, process.rate() * width, variance, variance / (process.rate() * width));
    }

    void print(PrintWriter out) {
        TextFormat.paragraph(
                out,
                kind + " with " + Numbers.count(phases.size(), "phase") + " and slots of " + Durations.format(slot)
                        + ": "
                        + TextFormat.rate(rate) + ". Slots with arrivals hold " + Numbers.number(meanBatch)
                        + " on average, and are "
                        + Durations.format(gaps.mean()) + " apart, with a squared coefficient of variation of "
                        + Numbers.number(gaps.scv()) + "."
                        + (gaps.autocorrelations().isEmpty()
                                ? ""
                                : gaps.autocorrelations().stream()
                                        .map(DescribeCommand::small)
                                        .collect(Collectors.joining(", ", " Autocorrelations from lag 1: ", "."))));
        TextTable table = new TextTable().row("Count in", "mean", "dispersion");
        counts.forEach(scale -> table.row(
                Durations.format(scale.width()), Numbers.number(scale.mean()), Numbers.number(scale.dispersion())));
        table.row("the long run", "", Numbers.number(limitingDispersion));
        out.println();
        table.print(out);
    }
}
