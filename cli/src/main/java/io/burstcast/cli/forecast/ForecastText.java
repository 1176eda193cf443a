package io.burstcast.cli.forecast;

import io.burstcast.analytics.Target;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.fitting.Forecast;
import io.burstcast.fitting.recording.forecast.StreamForecasts;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The report of {@code forecast}: the present, what it means for the target, and a row for each stretch. */
final class ForecastText {
    private final PrintWriter out;
    private final @Nullable Target target;

    ForecastText(PrintWriter out, @Nullable Target target) {
        this.out = out;
        this.target = target;
    }

    void print(StreamForecasts stream) {
        StreamForecasts.Start now = stream.present();
        if (now == null) {
            out.println(stream.stream() + ": no forecast. " + stream.problem());
            out.println();
            return;
        }
        out.println(stream.stream() + ": at " + TextFormat.moment(now.time()) + ", " + TextFormat.rate(now.rate())
                + " on " + Numbers.count(now.servers(), "server") + ", " + Durations.format(now.serviceMean())
                + " each");
        List<Forecast> latest = stream.forecasts().stream()
                .filter(each -> each.time().compareTo(now.time()) == 0)
                .toList();
        TextFormat.paragraph(out, present(now) + verdict(latest));
        out.println();
        table(stream.forecasts(), latest.size() < stream.forecasts().size()).print(out);
        for (StreamForecasts.Changed change : stream.whatIfs()) {
            TextFormat.paragraph(out, "With " + change.change() + ":");
            table(change.forecasts(), false).print(out);
        }
        TextFormat.paragraph(
                out,
                "Each figure is as likely to be passed as not, and the mean wait falls in its range nine times in ten. They come from"
                        + " simulated futures, which start from the last " + Durations.format(stream.window())
                        + " of traffic."
                        + (stream.problem() == null ? "" : " Some times have no forecast. " + stream.problem()));
        out.println();
    }

    private static String present(StreamForecasts.Start now) {
        String backlog = now.backlog() == 0
                ? "Nobody is waiting"
                : "An arrival would now wait " + Durations.format(now.backlog());
        String cycle = switch (now.cycle()) {
            case NONE -> "No daily cycle has proved itself, which takes three days or more.";
            case DAY -> "The traffic follows a daily cycle, by the clock of " + now.zone() + ".";
            case WEEK -> "The traffic follows a weekly cycle, by the clock of " + now.zone() + ".";
        };
        return backlog + (now.backlogObserved() ? ", as the log shows. " : ", in a replay of the arrivals. ") + cycle;
    }

    private String verdict(List<Forecast> latest) {
        Forecast worst = latest.stream()
                .max(Comparator.comparingDouble(each -> Objects.requireNonNullElse(each.breachProbability(), 0.0)))
                .orElseThrow();
        Double chance = worst.breachProbability();
        if (chance == null) {
            return target == null
                    ? ""
                    : " The servers do not behave like the queue that Burstcast models, so it advises nothing: see analyze.";
        } else if (chance <= 0.1) {
            return " The target " + target + " should hold.";
        }
        Integer servers = worst.requiredServers();
        return " The target " + target + (chance > 0.5 ? " will probably" : " may") + " be missed in the next "
                + Durations.format(worst.ahead()) + ". "
                + (servers == null
                        ? "No number of servers meets it."
                        : worst.outOfReach()
                                ? "No number of servers meets it that soon. Carrying the traffic and clearing the backlog in that time takes "
                                        + Numbers.count(servers, "server") + "."
                                : "Meeting it takes " + Numbers.count(servers, "server") + ".");
    }

    private TextTable table(List<Forecast> forecasts, boolean dated) {
        Map<String, Function<Forecast, String>> columns = new LinkedHashMap<>();
        if (dated) {
            columns.put("From", each -> TextFormat.moment(each.time()));
        }
        columns.put("Next", each -> Durations.format(each.ahead()));
        columns.put("arrivals", each -> Numbers.number(Math.rint(each.arrivals())));
        columns.put("mean wait", each -> Durations.format(each.mean()));
        columns.put("90% range", each -> Durations.format(each.low()) + " to " + Durations.format(each.high()));
        columns.put("p99", each -> Durations.format(each.p99()));
        if (forecasts.get(0).loss() != null) {
            columns.put("dropped", each -> Numbers.percent(Objects.requireNonNullElse(each.loss(), 0.0)));
        }
        if (forecasts.stream().anyMatch(each -> each.breachProbability() != null)) {
            columns.put(
                    "chance of a miss",
                    each -> each.breachProbability() == null ? "-" : chance(each.breachProbability()));
            columns.put(
                    "servers needed",
                    each -> Objects.toString(each.requiredServers(), "-") + (each.outOfReach() ? " to catch up" : ""));
        }
        TextTable table = new TextTable().row(List.copyOf(columns.keySet()));
        forecasts.forEach(each -> table.row(
                columns.values().stream().map(cell -> cell.apply(each)).toList()));
        return table;
    }

    /** A few dozen futures cannot show that something is certain. */
    private static String chance(double share) {
        return share == 0 ? "under 2%" : share == 1 ? "over 98%" : Numbers.roughPercent(share);
    }
}
