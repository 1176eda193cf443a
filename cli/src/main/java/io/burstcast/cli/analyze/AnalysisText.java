package io.burstcast.cli.analyze;

import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.cli.print.IncidentText;
import io.burstcast.cli.print.SourceText;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.cli.print.VerdictText;
import io.burstcast.cli.print.WaitText;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.recording.PeakHour;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The report of {@code analyze}: how long arrivals wait, what would help, what the traffic is like, and how sure that is. */
final class AnalysisText {
    private static final double BURSTY = 2;
    private static final double VERY_BURSTY = 20;

    private static final int MOST_CHANGES = 10;

    private final PrintWriter out;
    private final boolean serversGiven;

    private final ZoneId zone;

    AnalysisText(PrintWriter out, boolean serversGiven, ZoneId zone) {
        this.zone = zone;
        this.serversGiven = serversGiven;
        this.out = out;
    }

    void print(List<StreamAnalysis> streams, long skipped) {
        for (int i = 0; i < streams.size(); i++) {
            if (i > 0) {
                out.println();
            }
            print(streams.get(i));
        }
        if (skipped > 0) {
            out.println();
            out.println("Left out: " + Numbers.count(skipped, "unreadable line") + ".");
        }
    }

    private void print(StreamAnalysis stream) {
        Prediction first = stream.first();
        out.println(stream.name() + ": " + Numbers.count(stream.arrivals(), "arrival") + " over "
                + Durations.format(stream.span()) + (first.rate() == null ? "" : ", " + TextFormat.rate(first.rate())));
        List<Prediction> predictions = stream.analysis().predictions();
        Assessment.Conclusion conclusion = stream.assessment().conclusion();
        if (predictions.size() == 1
                ? first.predicted() != null || stream.observed() != null
                : stream.observed() != null || conclusion.failed() != null) {
            TextFormat.paragraph(out, conclusion.text());
        }
        IncidentText.print(out, stream.assessment().incidents(), zone);
        if (predictions.size() > 1) {
            observed(stream.observed());
            byLoad(predictions, stream.loadsAssumed());
        } else if (first.queue() != null && first.predicted() != null) {
            new QueueText(
                            out,
                            new QueuePredictor(first, null, Effort.COMMAND, stream.log()),
                            first.queue(),
                            serversGiven)
                    .print(first.predicted(), stream.tried(), stream.whatIfs().isEmpty());
            WhatIfText.print(out, stream.whatIfs(), first);
        } else {
            TextFormat.paragraph(out, first.verdict());
            observed(stream.observed());
        }
        SourceText.print(
                out,
                stream.assessment().sources(),
                stream.assessment().sources().isEmpty()
                        ? List.of()
                        : stream.assessment().remedies());
        PeakHour peak = stream.peakHour();
        if (peak != null) {
            TextFormat.paragraph(
                    out,
                    IncidentText.peak(peak, zone)
                            + (peak.erlangC() == null
                                    ? ""
                                    : " For that hour, the usual formula (Erlang C), which ignores bursts, advises "
                                            + Numbers.count(peak.erlangC(), "server") + "."));
        }
        if (first.model() != null && first.traffic() != null) {
            TextFormat.paragraph(out, traffic(first.traffic(), first.model()));
        }
        changes(stream.analysis().changes());
        if (predictions.size() > 1 || first.predicted() != null) {
            VerdictText.print(out, findings(predictions));
        }
    }

    private static String traffic(Prediction.Traffic traffic, Prediction.Model model) {
        Prediction.Dispersion peak = traffic.dispersion().stream()
                .max(Comparator.comparingDouble(Prediction.Dispersion::measured))
                .orElseThrow();
        String text = switch (model.kind()) {
            case POISSON ->
                model.basis().requested() == model.kind()
                        ? "The traffic is taken to be steady and random, as asked."
                        : "The traffic is steady and random, without bursts.";
            case BATCH -> "Arrivals come in batches of " + Numbers.number(traffic.meanBatch()) + " on average.";
            default ->
                model.phases().size() == 1
                        ? "The traffic is paced: more regular than random arrivals."
                        : "The traffic is "
                                + (peak.measured() > VERY_BURSTY ? "very " : peak.measured() > BURSTY ? "" : "mildly ")
                                + "bursty: its counts per " + Durations.format(peak.width()) + " have "
                                + Numbers.number(peak.measured()) + " times the variance that chance alone gives.";
        };
        Prediction.Phase busiest = Collections.max(model.phases(), Comparator.comparingDouble(Prediction.Phase::rate));
        Prediction.Series series = traffic.series();
        // Many sets of several phases describe the same traffic, so only a pair of them is worth putting into words.
        if (model.phases().size() == 2 && busiest.sojourn() != null) {
            text += " It spends " + Numbers.percent(busiest.share()) + " of the time at about "
                    + TextFormat.rate(busiest.rate()) + ", in spells of " + Durations.format(busiest.sojourn()) + ".";
        } else if (model.phases().size() > 2 && !series.rates().isEmpty()) {
            text += " Its busiest " + Durations.format(series.width()) + " had "
                    + TextFormat.rate(Collections.max(series.rates())) + ".";
        }
        return text + " (Model: " + model.kind() + ", "
                + Numbers.count(model.phases().size(), "phase") + ".)";
    }

    /** What the log itself says, where there is no one prediction to put it beside. */
    private void observed(Prediction.@Nullable Observed observed) {
        if (observed != null) {
            TextTable table = new TextTable().row("Observed", "mean", "p50", "p90", "p99", "p99.9");
            QueueText.row(table, "Wait before service", observed.waited());
            QueueText.row(table, "Response time", observed.response());
            out.println();
            table.print(out);
        }
    }

    private void byLoad(List<Prediction> predictions, boolean assumed) {
        Prediction.Queue first = Objects.requireNonNull(predictions.get(0).queue());
        TextFormat.paragraph(
                out,
                (assumed ? "No service time is known, so this is the" : "The") + " wait before service with "
                        + servers(first) + " at several loads."
                        + (assumed ? " For your own queue, add one such as --service exp:20ms." : ""));
        List<String> heading = new ArrayList<>(List.of(
                "Load", "service", "mean", "90% interval", "replayed", "M/M/" + first.servers(), "p99", "replayed"));
        if (predictions.get(0).capacity() != null) {
            heading.add("servers needed");
        }
        TextTable table = new TextTable().row(heading);
        for (Prediction each : predictions) {
            Prediction.Queue queue = Objects.requireNonNull(each.queue());
            Prediction.Interval interval = each.interval();
            List<String> cells = new ArrayList<>(List.of(
                    Numbers.percent(queue.utilization()),
                    Durations.format(queue.serviceMean()),
                    cell(each.predicted(), Wait::mean),
                    interval == null
                            ? "-"
                            : cell(interval.low(), Wait::mean) + " to " + cell(interval.high(), Wait::mean),
                    cell(each.replayed(), Wait::mean),
                    cell(each.mm1(), Wait::mean),
                    cell(each.predicted(), Wait::p99),
                    cell(each.replayed(), Wait::p99)));
            if (each.capacity() != null) {
                cells.add(Objects.toString(each.capacity().requiredServers(), "-"));
            }
            table.row(cells);
        }
        out.println();
        table.print(out);
    }

    static String cell(@Nullable Wait wait, ToDoubleFunction<Wait> statistic) {
        return wait == null ? "-" : WaitText.time(statistic.applyAsDouble(wait));
    }

    private static String servers(Prediction.Queue queue) {
        return Numbers.count(queue.servers(), "server");
    }

    /** Each kind of finding once. One that does not hold at every load names the first load that it holds at. */
    private static List<Prediction.Reason> findings(List<Prediction> predictions) {
        Map<String, Prediction.Reason> found = new LinkedHashMap<>();
        for (Prediction each : predictions) {
            for (Prediction.Reason reason : each.reasons()) {
                boolean general =
                        predictions.stream().allMatch(other -> other.reasons().contains(reason));
                String load = general || each.queue() == null
                        ? ""
                        : "At " + Numbers.percent(each.queue().utilization()) + " load: ";
                found.putIfAbsent(reason.code(), new Prediction.Reason(reason.code(), load + reason.text()));
            }
        }
        return Verdict.withoutMixedSignals(List.copyOf(found.values()));
    }

    private void changes(List<Change> changes) {
        if (!changes.isEmpty()) {
            out.println();
        }
        for (Change change : changes.subList(Math.max(0, changes.size() - MOST_CHANGES), changes.size())) {
            Double before = change.p99Before();
            Double after = change.p99After();
            out.println("  Turned " + (change.direction() == Change.Direction.UP ? "burstier" : "calmer") + " at about "
                    + TextFormat.moment(change.began()) + ", on a scale of " + Durations.format(change.scale())
                    + (before == null || after == null
                            ? "."
                            : ": p99 from " + Durations.format(before) + " to " + Durations.format(after) + "."));
        }
        if (changes.size() > MOST_CHANGES) {
            out.println(
                    "  --json also has the " + Numbers.count(changes.size() - MOST_CHANGES, "earlier change") + ".");
        }
    }
}
