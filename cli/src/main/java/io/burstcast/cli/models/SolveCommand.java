package io.burstcast.cli.models;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Wait;
import io.burstcast.cli.print.JsonOutput;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.cli.print.WaitText;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Durations;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Numbers;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "solve", description = "Work out the queue for a given model of the arrivals.")
public final class SolveCommand implements Callable<Integer> {
    private static final String APPROXIMATE =
            "Approximate: this queue has no exact solution here, so the figures come from similar queues that have one.";

    /** A century in seconds. */
    private static final double LONGEST_SHOWN = 3.16e9;

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "MODEL",
            description = "A model file; - reads standard input. Several are independent streams that share the queue.")
    private List<Path> files;

    @Option(
            names = "--service",
            required = true,
            paramLabel = "S",
            description = "Service time: exp:10ms, det:10ms, gamma:10ms,scv=0.5, lognormal:10ms,scv=4,"
                    + " ph:10ms,alpha=1/0,t=-2/1/0/-5 or measured:1ms=90,50ms=10.")
    private String service;

    @Option(names = "--servers", paramLabel = "N", description = "Servers in the pool (default: 1).")
    private int servers = 1;

    @Option(
            names = "--routing",
            paramLabel = "R",
            description = "shared: one line for all servers (default). round-robin or random: a line at each.")
    private String routing = Routing.SHARED.toString();

    @Option(
            names = "--capacity",
            paramLabel = "K",
            description = "Room in the system, counting those in service (default: unlimited).")
    private int capacity = QueueSpec.UNLIMITED;

    @Option(
            names = "--timeout",
            paramLabel = "T",
            description = "An arrival leaves unserved once it has waited this long (default: never).")
    private @Nullable String timeout;

    @Option(
            names = "--horizon",
            paramLabel = "H",
            description = "Start empty and observe after a random time of this mean (default: steady state).")
    private @Nullable String horizon;

    @Option(names = "--sizes", paramLabel = "N", description = "Also give the probabilities of 0 to N in the system.")
    private @Nullable Integer sizes;

    @Option(names = "--json", description = "Print one JSON document.")
    private boolean json;

    @Override
    public Integer call() throws IOException {
        QueueSpec queue = new QueueSpec(
                ServiceTime.parse(service),
                servers,
                capacity,
                horizon == null ? QueueSpec.STEADY_STATE : Durations.parseSeconds(horizon),
                Routing.parse(routing),
                timeout == null ? QueueSpec.NO_TIMEOUT : Durations.parseSeconds(timeout));
        ModelArguments models = ModelArguments.read(files);
        SolvedQueue document = models.slotted() == null
                ? solve(queue, models.continuous())
                : SolvedQueue.of(models.slotted(), queue, sizes);
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            JsonOutput.print(out, document);
        } else {
            print(out, queue, document);
        }
        return 0;
    }

    private SolvedQueue solve(QueueSpec queue, List<ArrivalProcess> models) {
        Solution rough = models.size() == 1 ? queue.solve(models.get(0)) : queue.solve(MarkedProcess.superpose(models));
        if (sizes != null
                && (rough.approximate() || timeout != null || (servers > 1 && queue.routing() != Routing.SHARED))) {
            throw new IllegalArgumentException(
                    "--sizes needs one server without limits, or exponential service on a shared line without a timeout");
        }
        Solution solution = rough.refined();
        if (!solution.bounded() || models.size() == 1) {
            return SolvedQueue.of(solution, sizes, null);
        }
        try {
            return SolvedQueue.of(
                    solution,
                    sizes,
                    IntStream.range(0, models.size())
                            .mapToObj(i -> new SolvedQueue.Stream(
                                    files.get(i).toString(),
                                    models.get(i).rate(),
                                    solution.waitOf(i).summary()))
                            .toList());
        } catch (UnsupportedOperationException onlyTogether) {
            spec.commandLine()
                    .getErr()
                    .println("burstcast: " + onlyTogether.getMessage() + ", and none was precise enough");
            return SolvedQueue.of(solution, sizes, null);
        }
    }

    private void print(PrintWriter out, QueueSpec queue, SolvedQueue result) {
        out.println("Arrivals at " + TextFormat.rate(result.rate()) + ", " + Numbers.count(servers, "server") + " at "
                + Numbers.percent(result.utilization()) + " load"
                + (queue.routing() == Routing.SHARED ? "" : ", " + queue.routing() + " routing")
                + (capacity == QueueSpec.UNLIMITED ? "" : ", room for " + capacity)
                + (timeout == null ? "" : ", timeout " + Durations.format(queue.timeout())) + ", "
                + (horizon == null ? "steady state" : "horizon " + Durations.format(queue.horizon())));
        if (!result.stable()) {
            TextFormat.paragraph(
                    out,
                    "Not stable: work arrives at least as fast as it is served, so the queue grows without bound. "
                            + (horizon == null
                                    ? "Add servers, or give --horizon to see the wait some time after an empty start."
                                    : "The figures hold only for this horizon."));
        }
        if (result.waiting() == null || result.size() == null) {
            return;
        }
        TextFormat.paragraph(
                out,
                WaitText.sentence(result.waiting())
                        + (queue.canLose()
                                ? " " + Numbers.percent(result.loss())
                                        + " of arrivals are dropped, and the waits are those of the rest."
                                : ""));
        TextTable table = new TextTable().row("", "above 0", "mean", "p50", "p90", "p99", "p99.9");
        row(table, "Wait", result.waiting());
        if (result.streams() != null) {
            result.streams().forEach(stream -> row(table, "  " + stream.model(), stream.waiting()));
        }
        row(table, "Wait at a random time", result.virtualWait());
        row(table, "Wait and service", result.response());
        out.println();
        table.print(out);
        TextFormat.paragraph(
                out,
                "On average " + Numbers.number(result.size().mean()) + " are in the system."
                        + overflow(result.firstOverflow())
                        + method(result));
        printSizes(out, result.size());
    }

    private static String overflow(SolvedQueue.@Nullable Overflow first) {
        if (first == null) {
            return "";
        }
        return " From empty, the queue first overflows after "
                + (first.meanTime() > LONGEST_SHOWN ? "more than a century" : Durations.format(first.meanTime()))
                + " on average"
                + (first.method().equals(Solution.Method.EXACT.toString()) ? "." : ", by " + first.method() + ".");
    }

    private static String method(SolvedQueue result) {
        if (result.standardError() != null) {
            return " Approximate: this queue has no exact solution here, so it was simulated with a fixed seed, to a standard error of "
                    + Numbers.percent(result.standardError()) + ".";
        }
        return result.approximate() ? " " + APPROXIMATE : "";
    }

    private static void printSizes(PrintWriter out, SolvedQueue.Size size) {
        List<Double> shares = size.distribution();
        List<Double> after = size.atDepartures();
        if (shares != null) {
            TextTable table =
                    new TextTable().row("In the system", "at a random time", after == null ? "" : "after a departure");
            for (int n = 0; n < shares.size(); n++) {
                table.row(
                        Integer.toString(n),
                        String.format(Locale.ROOT, "%.6g", shares.get(n)),
                        after == null ? "" : String.format(Locale.ROOT, "%.6g", after.get(n)));
            }
            out.println();
            table.print(out);
        }
    }

    private static void row(TextTable table, String name, @Nullable Wait wait) {
        if (wait != null) {
            table.row(
                    name,
                    Numbers.percent(wait.probability()),
                    Durations.format(wait.mean()),
                    Durations.format(wait.p50()),
                    Durations.format(wait.p90()),
                    Durations.format(wait.p99()),
                    Durations.format(wait.p999()));
        }
    }
}
