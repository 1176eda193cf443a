package io.burstcast.cli.plan;

import io.burstcast.analytics.Target;
import io.burstcast.cli.print.IncidentText;
import io.burstcast.cli.print.SourceText;
import io.burstcast.cli.print.TargetText;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.cli.print.VerdictText;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.conclusion.ConclusionText;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.recording.plan.Plan;
import io.burstcast.fitting.recording.plan.PlannedPool;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The report of {@code plan}: the answer in a sentence, the pools side by side, and how far to trust them. */
final class PlanText {
    private final Plan plan;
    private final PlannedPool pool;
    private final Target target;

    /** The user's pool, or null if it was neither given nor inferred. */
    private final Plan.@Nullable Candidate now;

    private final boolean nowIsBound;
    private final List<String> names = new ArrayList<>(List.of(""));
    private final List<Plan.Candidate> sizings = new ArrayList<>();
    private final TextTable table = new TextTable();

    private final ZoneId zone;
    private final Assessment.@Nullable Conclusion conclusion;

    PlanText(Plan plan, PlannedPool pool, Target target, boolean serversGiven, ZoneId zone) {
        this.zone = zone;
        conclusion = plan.conclusion();
        this.plan = plan;
        this.pool = pool;
        this.target = target;
        Prediction.Inferred inferred = plan.inferred();
        now = serversGiven || (inferred != null && inferred.servers()) ? plan.current() : null;
        nowIsBound = inferred != null && inferred.mostServers() == null;
        column(nowIsBound ? "Now, at worst" : "Now", now);
        column("Needed", Objects.equals(plan.required(), now) ? null : plan.required());
    }

    void print(PrintWriter out) {
        if (conclusion != null && (now != null || plan.observed() != null)) {
            TextFormat.lead(out, conclusion.text());
        } else {
            out.println(
                    plan.required() == null
                            ? TargetText.outOfReach(target)
                            : "You need " + servers(plan.required()) + " for " + goal() + ".");
        }
        IncidentText.print(out, Objects.requireNonNullElse(plan.incidents(), List.of()), zone);
        if (conclusion != null && conclusion.trust() == Assessment.Trust.REFUTED) {
            VerdictText.print(out, Objects.requireNonNullElse(plan.reasons(), List.of()));
            return;
        }
        TextFormat.paragraph(
                out,
                "Arrivals come at " + TextFormat.rate(plan.rate()) + " and keep a server busy for "
                        + Durations.format(plan.serviceMean()) + " on average. "
                        + IncidentText.peak(plan.peakHour(), zone) + " " + presentPool() + " " + erlangC());
        if (!sizings.isEmpty()) {
            printTable(out);
        }
        SourceText.print(
                out,
                plan.sources(),
                plan.remedies().size() > 1 || plan.requiredServers() == null ? plan.remedies() : List.of());
        for (Plan.Changed change : plan.whatIfs()) {
            TextFormat.paragraph(
                    out,
                    "With " + change.change() + ", at " + TextFormat.rate(change.rate()) + ": "
                            + (change.required() == null
                                    ? TargetText.outOfReach(target)
                                    : "you need " + servers(change.required()) + "."));
        }
        String notes = pool.note()
                + (canLose() && target.loss() == 0
                        ? " Dropping requests does not count as meeting the target, so the time must hold without the limits too. To allow a share to be dropped, write "
                                + target + ",loss=1%."
                        : "");
        if (!notes.isBlank()) {
            TextFormat.paragraph(out, notes);
        }
        printVerdict(out);
    }

    private void printTable(PrintWriter out) {
        table.row(names);
        row("Servers", sizing -> Integer.toString(sizing.servers()));
        if (plan.shape() != null) {
            row("Hosts", sizing -> Integer.toString(sizing.hosts()));
        }
        row("Load", sizing -> Numbers.percent(sizing.utilization()));
        if (plan.current().capacity() != null) {
            row("Capacity", sizing -> String.valueOf(sizing.capacity()));
        }
        List<Target> limits = target.limits();
        for (int i = 0; i < limits.size(); i++) {
            int limit = i;
            Double observed = conclusion == null || now == null
                    ? null
                    : conclusion.limits().get(i).observed();
            if (observed != null) {
                row(
                        TargetText.limited(limits.get(i)) + ", observed",
                        sizing -> sizing.equals(now) ? Durations.format(observed) : "-");
            }
            row(
                    TargetText.limited(limits.get(i)) + (observed == null ? "" : ", predicted"),
                    sizing -> statistic(sizing, limit));
        }
        if (canLose()) {
            row("Dropped", PlanText::dropped);
        }
        if (target.limitsTime() && !target.time().isOfTokens()) {
            row(
                    (target.response() ? "Responses over " : "Waits over ")
                            + Durations.format(target.seconds())
                            + (canLose() ? ", or dropped" : ""),
                    sizing -> Numbers.percent(sizing.missProbability()));
        }
        row("Meets the target", sizing -> sizing.meetsTarget() ? "yes" : "no");
        row(
                "Slowest service that meets it",
                sizing -> sizing.growth() == null
                        ? "-"
                        : sizing.slowestService() == null ? "none" : Durations.format(sizing.slowestService()));
        if (sizings.stream().anyMatch(Plan.Candidate::meetsTarget)) {
            row(
                    "Room if the same clients send more",
                    sizing ->
                            sizing.growth() == null ? "-" : room(sizing.growth().busierSources()));
        }
        if (sizings.stream()
                .anyMatch(sizing -> sizing.growth() != null && sizing.growth().moreSources() != null)) {
            row(
                    "Room if more clients join, about",
                    sizing ->
                            sizing.growth() == null ? "-" : room(sizing.growth().moreSources()));
        }
        out.println();
        table.print(out);
    }

    /** The findings are those of the user's pool if there is one. Its overload is an answer, and no reason for doubt. */
    private void printVerdict(PrintWriter out) {
        List<Prediction.Reason> findings = new ArrayList<>(
                sizings.isEmpty() ? List.of() : pool.findingsWith(sizings.get(0).servers()));
        if (sizings.size() > 1) {
            Plan.Candidate needed = sizings.get(1);
            pool.findingsWith(needed.servers()).stream()
                    .filter(ReasonCode.REPLAY_DISAGREES::is)
                    .forEach(reason -> findings.add(
                            new Prediction.Reason(reason.code(), "With " + servers(needed) + ": " + reason.text())));
        }
        findings.removeIf(reason -> ReasonCode.OVERLOADED.is(reason)
                || ReasonCode.LOSES_ARRIVALS.is(reason)
                || ReasonCode.APPROXIMATE.is(reason));
        List<String> methods = sizings.stream()
                .filter(Plan.Candidate::approximate)
                .map(Plan.Candidate::method)
                .distinct()
                .sorted()
                .toList();
        double error = sizings.stream()
                .mapToDouble(each -> Objects.requireNonNullElse(each.standardError(), 0.0))
                .max()
                .orElse(0);
        String method = "This queue has no exact solution. Method: " + String.join(" and ", methods)
                + (error > 0 ? ", which adds a standard error of " + Numbers.percent(error) + "." : ".");
        if (!findings.isEmpty()) {
            VerdictText.print(out, Verdict.withoutMixedSignals(findings));
            if (!methods.isEmpty()) {
                TextFormat.item(out, method);
            }
        } else if (!methods.isEmpty()) {
            TextFormat.paragraph(out, method);
        }
    }

    private boolean canLose() {
        return plan.current().loss() != null;
    }

    private String goal() {
        String time = target.limits().stream()
                .map(limit -> "a " + TargetText.limited(limit) + " of at most " + Durations.format(limit.seconds()))
                .collect(Collectors.joining(" and "));
        String loss = "at most " + Numbers.percent(target.allowedLoss()) + " dropped";
        return !canLose() ? time : target.limitsTime() ? time + ", with " + loss : loss;
    }

    private static String dropped(Plan.Candidate sizing) {
        return Numbers.percent(Objects.requireNonNullElse(sizing.loss(), 0.0));
    }

    private String presentPool() {
        if (now == null) {
            return plan.required() == null ? "" : "Give --servers to compare with the pool that you have.";
        }
        String pool = "Your pool of " + (nowIsBound ? "at least " : "") + servers(now);
        if (now.meetsTarget()) {
            return pool + " meets the target.";
        }
        List<String> ways = new ArrayList<>();
        if (now.slowestService() != null) {
            ways.add("a service time of at most " + Durations.format(now.slowestService()));
        }
        if (now.growth() != null) {
            TargetText.shedding(now.growth().busierSources()).ifPresent(ways::add);
        }
        return pool
                + (nowIsBound && plan.required() != null
                        ? " may miss the target"
                        : now.utilization() >= 1 ? " is overloaded" : " misses the target")
                + (ways.isEmpty() ? "." : ", and would be enough with " + String.join(", or with ", ways) + ".");
    }

    private String erlangC() {
        Plan.Candidate outcome = plan.erlangC() == null ? null : plan.erlangC().outcome();
        if (outcome == null || !target.limitsTime() || Objects.equals(plan.requiredServers(), outcome.servers())) {
            return "";
        }
        return "The usual formula (Erlang C) ignores bursts and advises " + servers(outcome)
                + (plan.peakHour() == null ? "" : " for that hour") + ", where the " + TargetText.limited(target)
                + " would be " + statistic(outcome, 0) + (canLose() ? " with " + dropped(outcome) + " dropped." : ".");
    }

    private static String statistic(Plan.Candidate sizing, int limit) {
        return sizing.statistics().isEmpty()
                ? "unbounded"
                : Durations.format(sizing.statistics().get(limit));
    }

    private void column(String name, Plan.@Nullable Candidate sizing) {
        if (sizing != null) {
            names.add(name);
            sizings.add(sizing);
        }
    }

    private void row(String name, Function<Plan.Candidate, String> cell) {
        List<String> cells = new ArrayList<>(List.of(name));
        sizings.forEach(sizing -> cells.add(cell.apply(sizing)));
        table.row(cells);
    }

    private String servers(Plan.Candidate sizing) {
        int each = sizing.servers() / sizing.hosts();
        return plan.shape() == null && (each == 1 || sizing.hosts() == 1)
                ? Numbers.count(sizing.servers(), "server")
                : ConclusionText.hosts(sizing.hosts(), each);
    }

    private static String room(@Nullable Double factor) {
        return factor == null || factor < 1.001 ? "none" : TextFormat.growth(factor);
    }
}
