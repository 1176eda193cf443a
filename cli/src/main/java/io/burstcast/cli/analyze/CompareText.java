package io.burstcast.cli.analyze;

import io.burstcast.analytics.Wait;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.fitting.recording.compare.Comparison;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The report of {@code compare}: what changed and why in a sentence, and the two periods side by side. */
final class CompareText {
    private CompareText() {}

    static void print(PrintWriter out, Comparison found) {
        out.println(found.stream() + ": " + Numbers.count(found.before().requests(), "request") + " before, and "
                + Numbers.count(found.after().requests(), "request") + " after");
        TextFormat.paragraph(out, found.text());
        boolean shared = !shares(found).isEmpty();
        TextTable table = new TextTable().row("", "before", "after", shared ? "share of the change" : "");
        for (Comparison.Cause cause : found.causes()) {
            DoubleFunction<String> figure =
                    cause.factor().equals("mix") || cause.factor().equals("service")
                            ? Durations::format
                            : cause.factor().equals("burstiness") ? Numbers::percent : Numbers::number;
            table.row(
                    label(cause),
                    figure.apply(cause.before()),
                    figure.apply(cause.after()),
                    shared ? Numbers.roughPercent(cause.share()) : "");
        }
        table.row();
        row(table, "Mean response", found, side -> AnalysisText.cell(side.response(), Wait::mean));
        row(table, "p99 response", found, side -> AnalysisText.cell(side.response(), Wait::p99));
        row(
                table,
                "Most that it can serve",
                found,
                side -> side.maxRate() == null ? "-" : TextFormat.rate(side.maxRate()));
        out.println();
        table.print(out);
        out.println();
    }

    private static String label(Comparison.Cause cause) {
        return switch (cause.factor()) {
            case "rate" -> "Rate: arrivals in a second";
            case "burstiness" -> "Burstiness: how that rate varies";
            case "mix" -> "Mix: its work at the earlier speeds";
            case "service" -> "Service: the earlier mix's work";
            default -> "Servers";
        };
    }

    private static void row(TextTable table, String name, Comparison found, Function<Comparison.Side, String> cell) {
        table.row(name, cell.apply(found.before()), cell.apply(found.after()));
    }

    /** The shares as a sentence after another, or nothing if there are none. */
    static String shares(Comparison found) {
        return found.causes().stream().allMatch(cause -> cause.share() == 0)
                ? ""
                : found.causes().stream()
                        .map(cause -> cause.factor() + " " + Numbers.roughPercent(cause.share()))
                        .collect(Collectors.joining(", ", " Shares of the change: ", "."));
    }
}
