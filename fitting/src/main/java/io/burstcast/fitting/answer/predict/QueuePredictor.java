package io.burstcast.fitting.answer.predict;

import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.ScalableTraffic;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.LogVerdict;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.ReplayVerdict;
import io.burstcast.fitting.answer.verdict.ShapeVerdict;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.pool.WaitStatistics;
import io.burstcast.fitting.traffic.fit.WindowBins;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.ingest.Traits;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Adds a queue's figures to the description of a window that has a model. */
public final class QueuePredictor {
    private final Prediction window;
    private final Prediction.Model model;
    private final Prediction.Traffic traffic;
    private final ArrivalProcess process;
    private final @Nullable WindowBins bins;
    private final @Nullable Prediction previous;
    private final Effort effort;
    private final @Nullable LoggedRequests log;

    public QueuePredictor(Prediction window) {
        this(window, null, Effort.LIVE);
    }

    public QueuePredictor(Prediction window, @Nullable Prediction previous, Effort effort) {
        this(window, previous, effort, null);
    }

    /** With the window's own requests, what-ifs replay those. So does the prediction itself, for a pool that no solver knows. */
    public QueuePredictor(
            Prediction window, @Nullable Prediction previous, Effort effort, @Nullable LoggedRequests log) {
        this.log = log;
        this.previous = previous;
        this.effort = effort;
        this.window = window;
        this.model = Objects.requireNonNull(window.model());
        this.traffic = Objects.requireNonNull(window.traffic());
        this.process = model.process();
        this.bins = model.backlog() == null ? null : WindowBins.of(model.backlog());
    }

    /** The window's traffic with this work. A model knows nothing of times longer than its window, so a pool is observed within it. */
    public ModelledTraffic traffic(ServiceTime work) {
        return new ModelledTraffic(process, work, window.span() / 2, null, bins == null ? null : bins.traffic(work, 1));
    }

    public Prediction window() {
        return window;
    }

    public @Nullable LoggedRequests log() {
        return log;
    }

    /** The same window, with other requests to replay. */
    public QueuePredictor replaying(@Nullable LoggedRequests other) {
        return new QueuePredictor(window, previous, effort, other);
    }

    /** Whether the present is predicted from the model, by a solver. */
    public boolean isSolved(ChosenQueue queue) {
        return queue.shape() == null
                && (log == null || log.closed() == null)
                && window.reasons().stream().noneMatch(ReasonCode.REPLAYED::is);
    }

    /** What the engine is asked about a queue. */
    public record Question(ScalableTraffic traffic, Pool pool) {}

    /** The log's requests if they are at hand, and else the model's. */
    public Question question(ChosenQueue queue) {
        ServiceTime work = Objects.requireNonNull(queue.service());
        return log == null
                ? new Question(traffic(work), queue.pool())
                : new Question(
                        log.traffic(work),
                        queue.pool(
                                queue.anyShape().steps() == null
                                        ? List.of()
                                        : log.traits().stream()
                                                .filter(Traits::hasTokens)
                                                .map(Shapes::size)
                                                .toList()));
    }

    /** The prediction for the real queue, which is checked against what that was observed to do outside its incidents. */
    public Prediction real(
            ChosenQueue queue,
            @Nullable Target target,
            @Nullable ReplayedWait replayed,
            Prediction.@Nullable Observed usual) {
        if (!isSolved(queue)) {
            return predict(queue, 1, target, null, window.observed(), usual);
        }
        Prediction modelled = replaying(null).predict(queue, 1, target, replayed, window.observed(), usual);
        if (log != null && modelled.reasons().stream().anyMatch(ReasonCode.REFUTED_BY_OBSERVED::is)) {
            // It may be the model of the traffic that is wrong, and not the pool. The log's own arrivals settle that.
            Prediction own = predict(queue, 1, target, replayed, window.observed(), usual);
            return own.status() == Prediction.Status.OK ? own : modelled;
        }
        Prediction.Capacity found = modelled.capacity();
        if (log == null || target == null || found == null || found.requiredServers() == null) {
            return modelled;
        }
        // Another size is a what-if, and a model smooths over the short bursts that still fill a larger pool.
        Question replay = question(queue);
        OptionalInt servers =
                new Sizing(replay.traffic, replay.pool, target, effort).fewestServersNear(found.requiredServers());
        return withCapacity(
                modelled,
                new Prediction.Capacity(
                        found.target(),
                        servers.isPresent() ? servers.getAsInt() : null,
                        found.headroom(),
                        found.missProbability(),
                        found.searched(),
                        found.statistics()));
    }

    /** The prediction for another queue, or once the traffic has grown by a factor. */
    public Prediction whatIf(
            ChosenQueue queue, double growth, @Nullable Target target, @Nullable ReplayedWait replayed) {
        return predict(queue, growth, target, replayed, null, null);
    }

    /** The window's own queue with other servers, a factor on its service time and one on its traffic. */
    public Prediction varied(int servers, double serviceFactor, double growth, @Nullable Target target) {
        ChosenQueue queue = ChosenQueue.of(window);
        return whatIf(
                queue.withServiceMean(serviceFactor
                                * Objects.requireNonNull(queue.service()).mean())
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
            @Nullable ReplayedWait replay,
            Prediction.@Nullable Observed observed,
            Prediction.@Nullable Observed toExplain) {
        Question question = question(chosen);
        Pool pool = question.pool;
        Wait replayed = replay == null
                ? null
                : WaitStatistics.atMost(replay.waited(), pool.hosts().get(0).timeout());
        double load = question.traffic.busier(growth).load(pool);
        QueueFigures figures = null;
        Prediction.Status status = Prediction.Status.FAILED;
        List<Prediction.Reason> reasons = new ArrayList<>();

        Prediction.Capacity capacity =
                target == null ? null : new Prediction.Capacity(target.toString(), null, null, null);
        try {
            ScalableTraffic grown = question.traffic.busier(growth);
            figures = QueueFigures.of(window, chosen, grown, pool, log, effort);
            Prediction.Queue queue = figures.queue();
            Outcome outcome = figures.outcome();
            Prediction.Interval interval = figures.interval();
            boolean overloaded = load >= Engine.SATURATED;
            Prediction.Reason check = toExplain == null ? null : check(chosen, queue, outcome, toExplain, overloaded);
            reasons.addAll(reasons(chosen, queue, check, !overloaded));
            reasons.addAll(Verdict.onLoss(figures.loss()));
            reasons.addAll(ShapeVerdict.beyond(
                    chosen.shape(),
                    figures.loadFactor(),
                    figures.rate() * figures.response().mean() / pool.hosts().size()));
            if (log == null) {
                reasons.addAll(
                        interval == null
                                ? List.of()
                                : Verdict.onWait(traffic, queue, figures.waited(), interval, replayed));
                reasons.addAll(Verdict.onMethod(outcome));
            } else {
                reasons.addAll(ReplayVerdict.of(log, load));
            }
            if (reasons.stream().anyMatch(ReasonCode.LOWER_BOUND::is)) {
                reasons.removeIf(ReasonCode.COARSE_CLOCK::is); // It would say the same again.
            }
            status = status(reasons);
            if (target != null && reasons.stream().anyMatch(ReasonCode::refutes)) {
                capacity = new Prediction.Capacity(
                        target.toString(), null, null, null, null, new Goal(target).statisticsIn(outcome));
            } else if (target != null) {
                capacity = new CapacitySearch(
                                new Sizing(grown, pool, target, effort).knowing(outcome),
                                queue,
                                new Goal(target).statisticsIn(outcome),
                                figures.waited().mean(),
                                outcome.loss(),
                                new Goal(target).missedIn(outcome))
                        .find(model, previous);
            }
        } catch (IllegalArgumentException | IllegalStateException fault) {
            // A cancelled search must not pass for a finished prediction, which would be kept.
            status = fault instanceof CancellationException ? Prediction.Status.FAILED : status;
            reasons.add(
                    status == Prediction.Status.FAILED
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
                figures == null ? chosen.describe(load, window.span() / 2, Solution.Method.EXACT) : figures.queue(),
                figures == null ? null : figures.waited(),
                figures == null ? null : figures.interval(),
                replayed,
                figures == null ? null : figures.textbook(),
                capacity,
                figures == null ? null : figures.response(),
                observed,
                findings,
                figures == null ? null : figures.loss(),
                replay != null && pool.canLose() ? replay.loss() : null,
                figures == null ? null : figures.tokens());
    }

    /** A log's own work in its own order would only give the log back. Dealt out afresh, it does so only in the right pool. */
    private Prediction.@Nullable Reason check(
            ChosenQueue chosen,
            Prediction.Queue queue,
            Outcome outcome,
            Prediction.Observed observed,
            boolean overloaded) {
        LoggedRequests own = log;
        Outcome fresh = own == null || outcome.tokens() != null
                ? outcome
                : Engine.run(own.reshuffled().traffic(Objects.requireNonNull(chosen.service())), chosen.pool(), effort);
        return LogVerdict.compare(
                queue, fresh.waiting().summary(), fresh.response().summary(), observed, overloaded);
    }

    /** The same prediction with other answers for a target. */
    public static Prediction withCapacity(Prediction of, Prediction.Capacity capacity) {
        return new Prediction(
                of.status(),
                of.verdict(),
                of.arrivals(),
                of.arrivalsNeeded(),
                of.span(),
                of.rate(),
                of.traffic(),
                of.model(),
                of.queue(),
                of.predicted(),
                of.interval(),
                of.replayed(),
                of.mm1(),
                capacity,
                of.response(),
                of.observed(),
                of.reasons(),
                of.loss(),
                of.replayedLoss(),
                of.tokens());
    }

    /** What matters most comes first. */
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
        reasons.addAll(log == null ? Verdict.onFit(model, traffic) : List.of());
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
}
