package io.burstcast.cli.analyze;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.cli.print.TextFormat;
import io.burstcast.cli.print.TextTable;
import io.burstcast.cli.print.WaitText;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.conclusion.ConclusionText;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.ShapeVerdict;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The part of the report of {@code analyze} on one queue: what it did, what is predicted of it, and what would help. */
final class QueueText {
    private static final List<ToDoubleFunction<Wait>> STATISTICS =
            List.of(Wait::mean, Wait::p50, Wait::p90, Wait::p99, Wait::p999);

    private final PrintWriter out;
    private final Prediction prediction;
    private final QueuePredictor predictor;
    private final boolean serversKnown;
    private final Prediction.Queue queue;
    private final @Nullable Target target;
    private final TextTable table = new TextTable();

    QueueText(PrintWriter out, QueuePredictor predictor, Prediction.Queue queue, boolean serversGiven) {
        this.serversKnown =
                serversGiven || (queue.inferred() != null && queue.inferred().servers());
        this.predictor = predictor;
        this.out = out;
        prediction = predictor.window();
        this.queue = queue;
        target = prediction.capacity() == null
                ? null
                : Target.parse(prediction.capacity().target());
    }

    /** {@code tried} are the other sizes that the user asked for. Unless there are what-ifs, some {@code usual} ones are added. */
    void print(Wait wait, List<Prediction> tried, boolean usual) {
        TextFormat.paragraph(
                out,
                isRefuted()
                        ? inTheLog() + " Rely on the observed figures alone."
                        : answer(wait) + " " + pool(wait)
                                + (target == null
                                        ? " To size the pool, add a target such as --target response-p99=1s."
                                        : ""));
        List<Variant> whatIfs = (isRefuted() || !usual) && tried.isEmpty() ? List.of() : whatIfs(tried);
        Prediction.Observed observed = prediction.observed();
        Prediction.Interval interval = Objects.requireNonNull(prediction.interval());
        heading(Shapes.slows(queue.shape()) ? "Time lost to other requests" : "Wait before service");
        boolean fitted = prediction.reasons().stream().anyMatch(ReasonCode.RECONSTRUCTED::is);
        row(
                observed != null && (observed.waitInferred() || fitted) ? "Observed (from response times)" : "Observed",
                observed == null ? null : observed.waited());
        row("Predicted", wait);
        row("  90% interval, from", interval.low());
        row("  90% interval, to", interval.high());
        whatIfs.forEach(each -> row(each.label(), each.outcome.predicted()));
        row("These arrivals, replayed", prediction.replayed());
        row("Without bursts" + (queue.shape() == null ? " (M/M/" + queue.servers() + ")" : ""), prediction.mm1());
        if ((observed != null && observed.response() != null) || (target != null && target.response())) {
            table.row();
            heading("Response time");
            row("Observed", observed == null ? null : observed.response());
            row("Predicted", prediction.response());
            whatIfs.forEach(each -> row(each.label(), each.outcome.response()));
        }
        Prediction.Tokens tokens = prediction.tokens();
        Prediction.Tokens seen = observed == null ? null : observed.tokens();
        if (tokens != null) {
            tokenRows("Time to the first token", seen == null ? null : seen.first(), tokens.first());
            tokenRows("Time for each further token", seen == null ? null : seen.next(), tokens.next());
        }
        out.println();
        table.print(out);
    }

    private void tokenRows(String subject, @Nullable Wait observed, Wait predicted) {
        table.row();
        heading(subject);
        row("Observed", observed);
        row("Predicted", predicted);
    }

    private boolean isRefuted() {
        return prediction.reasons().stream().anyMatch(ReasonCode::refutes);
    }

    private boolean isBound() {
        return queue.inferred() != null && queue.inferred().mostServers() == null;
    }

    private String inTheLog() {
        Prediction.Observed observed = prediction.observed();
        Wait took = observed == null ? null : observed.response();
        return took == null
                ? ""
                : " In the log, responses took " + WaitText.time(took.mean()) + " on average, and "
                        + WaitText.time(took.p99()) + " at p99.";
    }

    private String answer(Wait wait) {
        String response = inTheLog();
        if (prediction.status() == Prediction.Status.OVERLOADED) {
            return "The servers are overloaded: just to keep up takes "
                    + ConclusionText.count(serversToKeepUp(), "server", queue) + "." + response;
        } else if (isBound()) {
            return "Nobody is seen to wait before service" + outside() + "." + response;
        }
        if (Shapes.slows(queue.shape())) {
            return "Other requests add " + WaitText.time(wait.mean()) + " to a response on average, and "
                    + WaitText.time(wait.p99()) + " at p99" + outside() + "." + response;
        }
        return (prediction.reasons().stream().anyMatch(ReasonCode.LOWER_BOUND::is) ? "This is a lower bound. " : "")
                + (response.isEmpty() ? WaitText.sentence(wait) : WaitText.prediction(wait))
                        .replaceFirst("\\.$", outside() + ".")
                + response;
    }

    private String outside() {
        return prediction.reasons().stream().anyMatch(ReasonCode.OUTSIDE_INCIDENTS::is)
                ? ", outside the incidents"
                : "";
    }

    private int serversToKeepUp() {
        return (int) (queue.utilization() * queue.servers()) + 1;
    }

    private String pool(Wait wait) {
        Prediction.Inferred inferred = queue.inferred();
        boolean bound = isBound();
        Wait mm1 = prediction.mm1();
        String line = switch (Routing.parse(queue.routing())) {
            case SHARED -> "";
            case ROUND_ROBIN -> " taken in turn";
            case RANDOM -> " picked at random";
        };
        return "With " + (bound ? "at least " : "")
                + (queue.shape() == null
                        ? Numbers.count(queue.servers(), "server") + line
                        : ShapeVerdict.hosts(queue.shape(), queue.servers()))
                + (inferred != null && inferred.servers()
                        ? " (inferred)"
                        : serversKnown ? "" : " (assumed: give --servers)")
                + " and a mean service time of " + Durations.format(queue.serviceMean())
                + (inferred != null && inferred.service() ? " (inferred)" : "")
                + ", the load is " + (bound ? "at most " : "") + Numbers.percent(queue.utilization())
                + (bound ? "." : " and " + Numbers.percent(wait.probability()) + " of arrivals have to wait.")
                + limits()
                + (bound || mm1 == null || wait.mean() < 1.5 * mm1.mean() || wait.mean() > 1e4 * mm1.mean()
                        ? ""
                        : " The mean wait is " + Numbers.number(wait.mean() / mm1.mean())
                                + " times what the textbook formula, which ignores bursts, gives.");
    }

    private String limits() {
        if (prediction.loss() == null) {
            return "";
        }
        String room = queue.capacity() == null ? "" : "room for " + queue.capacity();
        String timeout = queue.timeout() == null ? "" : "a timeout of " + Durations.format(queue.timeout());
        return " With " + room + (room.isEmpty() || timeout.isEmpty() ? "" : " and ") + timeout + ", "
                + Numbers.percent(prediction.loss()) + " are dropped"
                + (prediction.replayedLoss() == null
                        ? ""
                        : " (" + Numbers.percent(prediction.replayedLoss()) + " in a replay of these arrivals)")
                + ", and the waits are those of the rest.";
    }

    private record Variant(String change, Prediction outcome) {
        String label() {
            return "  if " + change + (outcome.status() == Prediction.Status.OVERLOADED ? " (overloaded)" : "")
                    + (outcome.loss() == null ? "" : ", dropping " + Numbers.percent(outcome.loss()));
        }
    }

    private List<Variant> whatIfs(List<Prediction> tried) {
        int more = Math.max((int) Math.ceil(1.25 * queue.servers()), serversToKeepUp());
        List<Variant> all = new ArrayList<>();
        for (Prediction other :
                tried.isEmpty() && more <= ServerLimit.MOST ? List.of(predictor.varied(more, 1, 1, null)) : tried) {
            Prediction.Queue then = Objects.requireNonNull(other.queue());
            all.add(new Variant(
                    (then.servers() == 1 ? "there was " : "there were ")
                            + (then.hosts() == queue.hosts() || queue.shape() == null
                                    ? Numbers.count(then.servers(), "server")
                                    : Numbers.count(then.hosts(), "host")),
                    other));
        }
        all.add(new Variant("service took 20% less", predictor.varied(queue.servers(), 0.8, 1, null)));
        all.add(new Variant("traffic grew by 20%", predictor.varied(queue.servers(), 1, 1.2, null)));
        return all;
    }

    private void heading(String subject) {
        table.row(subject, "mean", "p50", "p90", "p99", "p99.9");
    }

    private void row(String label, @Nullable Wait wait) {
        row(table, label, wait);
    }

    static void row(TextTable table, String label, @Nullable Wait wait) {
        if (wait != null) {
            List<String> cells = new ArrayList<>(List.of(label));
            STATISTICS.forEach(statistic -> cells.add(WaitText.time(statistic.applyAsDouble(wait))));
            table.row(cells);
        }
    }
}
