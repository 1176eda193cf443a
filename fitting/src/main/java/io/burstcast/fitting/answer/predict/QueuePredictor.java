package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.LogVerdict;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Adds a queue's figures to the description of a window that has a model. */
public final class QueuePredictor {
    private final Prediction window;
    private final Prediction.Model model;
    private final Prediction.Traffic traffic;
    private final ArrivalProcess process;
    private final BlendedWait blend;
    private final @Nullable Prediction previous;
    private final Effort effort;

    public QueuePredictor(Prediction window) {
        this(window, null, Effort.QUICK);
    }

    public QueuePredictor(Prediction window, @Nullable Prediction previous, Effort effort) {
        this.previous = previous;
        this.effort = effort;
        this.window = window;
        this.model = Objects.requireNonNull(window.model());
        this.traffic = Objects.requireNonNull(window.traffic());
        this.process = model.process();
        this.blend = new BlendedWait(model, process.rate());
    }

    public Planner planner(ChosenQueue queue, Target target) {
        return blend.planner(spec(queue).solve(process), target);
    }

    /** A model knows nothing of times longer than its window, so the queue is observed within it. */
    private QueueSpec spec(ChosenQueue queue) {
        return queue.limits()
                .queue(Objects.requireNonNull(queue.service()), queue.servers(), queue.routing())
                .withHorizon(window.span() / 2);
    }

    /** The prediction for the real queue, which is checked against what was observed. */
    public Prediction real(ChosenQueue queue, @Nullable Target target, @Nullable Histogram replayed) {
        return predict(queue, 1, target, replayed, window.observed());
    }

    /** The prediction for another queue, or once the traffic has grown by a factor. */
    public Prediction whatIf(ChosenQueue queue, double growth, @Nullable Target target, @Nullable Histogram replayed) {
        return predict(queue, growth, target, replayed, null);
    }

    /** The window's own queue with other servers, a factor on its service time and one on its traffic. */
    public Prediction varied(int servers, double serviceFactor, double growth, @Nullable Target target) {
        ChosenQueue queue = ChosenQueue.of(window);
        ServiceTime service = Objects.requireNonNull(queue.service());
        return whatIf(
                queue.withService(service.withMean(serviceFactor * service.mean()))
                        .withPool(queue.settings().resized(servers)),
                growth,
                target,
                null);
    }

    /** A queue that cannot be solved gives a failed prediction. */
    private Prediction predict(
            ChosenQueue chosen,
            double growth,
            @Nullable Target target,
            @Nullable Histogram replay,
            Prediction.@Nullable Observed observed) {
        Wait replayed = replay == null || replay.count() == 0
                ? null
                : WaitStatistics.atMost(
                        WaitStatistics.of(replay), chosen.limits().timeout());
        QueueSpec spec = spec(chosen);
        String histogram = spec.service() instanceof MeasuredService measured ? histogram(measured) : null;
        Prediction.Queue queue = describe(chosen, spec, histogram, growth, Solution.Method.EXACT);
        Prediction.Status status = Prediction.Status.FAILED;
        List<Prediction.Reason> reasons = new ArrayList<>();
        Wait wait = null;
        Wait response = null;
        Double loss = null;
        Prediction.Interval interval = null;
        Wait textbook = null;
        Prediction.Capacity capacity =
                target == null ? null : new Prediction.Capacity(target.toString(), null, null, null);
        try {
            Solution solution = effort.solve(spec, growth == 1 ? process : process.busier(growth));
            queue = describe(chosen, spec, histogram, growth, solution.method());
            textbook = textbook(process.rate() * growth, queue.serviceMean(), queue.servers());
            Wait predicted = blend.waitIn(solution);
            Wait total = blend.responseIn(solution);
            interval = WaitInterval.around(predicted, solution, window);
            wait = predicted;
            response = total;
            loss = spec.canLose() ? blend.lossIn(solution) : null;
            Prediction.Reason check = observed == null
                    ? null
                    : LogVerdict.compare(queue, wait, response, observed, solution.overloaded());
            reasons.addAll(reasons(chosen, queue, check, !solution.overloaded()));
            reasons.addAll(Verdict.onLoss(loss));
            reasons.addAll(Verdict.onWait(traffic, queue, wait, interval, replayed));
            reasons.addAll(Verdict.onMethod(solution));
            if (reasons.stream().anyMatch(ReasonCode.LOWER_BOUND::is)) {
                reasons.removeIf(ReasonCode.COARSE_CLOCK::is); // It would say the same again.
            }
            status = status(reasons);
            if (target != null) {
                capacity = new CapacitySearch(
                                effort.applyTo(blend.planner(solution, target)),
                                target,
                                queue,
                                target.valueIn(target.response() ? total : predicted),
                                blend.lossIn(solution),
                                blend.missIn(solution, target))
                        .find(model, previous);
            }
        } catch (IllegalArgumentException | IllegalStateException fault) {
            reasons.add(
                    wait == null
                            ? ReasonCode.FAILED.because("No prediction: " + fault.getMessage() + ".")
                            : ReasonCode.CAPACITY_UNKNOWN.because(
                                    "The capacity for the target is not known: " + fault.getMessage() + "."));
        }
        List<Prediction.Reason> findings = Verdict.withoutMixedSignals(reasons);
        return new Prediction(
                status,
                Verdict.text(findings),
                window.arrivals(),
                0,
                window.span(),
                window.rate(),
                traffic,
                model,
                queue,
                wait,
                interval,
                replayed,
                textbook,
                capacity,
                response,
                observed,
                findings,
                loss,
                replayed != null && replay != null && spec.canLose() ? replay.lostShare() : null);
    }

    private Prediction.Queue describe(
            ChosenQueue chosen, QueueSpec spec, @Nullable String histogram, double growth, Solution.Method method) {
        ServiceTime service = spec.service();
        return new Prediction.Queue(
                service.spec(),
                service.mean(),
                service.scv(),
                histogram,
                spec.servers(),
                spec.utilization(process) * growth,
                spec.horizon(),
                method != Solution.Method.EXACT,
                chosen.routing().toString(),
                chosen.inferred(),
                chosen.settings().capacity(),
                chosen.settings().timeout(),
                method.toString());
    }

    /** What matters most comes first.  */
    private List<Prediction.Reason> reasons(
            ChosenQueue chosen, Prediction.Queue queue, Prediction.@Nullable Reason check, boolean stable) {
        List<Prediction.Reason> reasons = new ArrayList<>(chosen.findings());
        boolean explained = reasons.stream().noneMatch(ReasonCode::refutes);
        boolean refuted = check != null && ReasonCode.refutes(check);
        if (check != null && explained) {
            reasons.add(refuted ? 0 : reasons.size(), check);
        }
        // A load that rests on refuted figures is no ground to call the real system overloaded.
        boolean doubted = refuted || reasons.stream().anyMatch(ReasonCode::refutesTheInput);
        if (!stable && !doubted) {
            reasons.add(0, Verdict.overloaded(queue));
        }
        reasons.addAll(Verdict.onFit(model, traffic));
        return reasons;
    }

    private static Prediction.Status status(List<Prediction.Reason> reasons) {
        if (reasons.stream().anyMatch(ReasonCode.OVERLOADED::is)) {
            return Prediction.Status.OVERLOADED;
        } else if (reasons.stream().anyMatch(ReasonCode::refutes)) {
            return Prediction.Status.UNEXPLAINED;
        }
        return reasons.stream().anyMatch(ReasonCode.POOR_FIT::is) ? Prediction.Status.POOR_FIT : Prediction.Status.OK;
    }

    /** The steady state of M/M/c, or null in overload. */
    static @Nullable Wait textbook(double rate, double serviceMean, int servers) {
        Solution solution = QueueSpec.of(ServiceTime.exponential(serviceMean))
                .withServers(servers)
                .solve(Processes.poisson(rate));
        return solution.bounded() ? solution.waiting().summary() : null;
    }

    private static String histogram(MeasuredService service) {
        double[] values = service.values();
        double[] probabilities = service.probabilities();
        StringJoiner text = new StringJoiner(",", "measured:", "");
        for (int i = 0; i < values.length; i++) {
            text.add(SignificantDigits.text(1e3 * values[i]) + "ms=" + SignificantDigits.text(probabilities[i]));
        }
        return text.toString();
    }
}
