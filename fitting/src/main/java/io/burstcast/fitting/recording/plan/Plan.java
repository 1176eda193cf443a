package io.burstcast.fitting.recording.plan;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.burstcast.analytics.PoolShape;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.approximation.SolvedQueues;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.engine.traffic.ScalableTraffic;
import io.burstcast.analytics.engine.traffic.Traffic;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.conclusion.Assessor;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.sources.Blame;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.fitting.answer.whatif.WhatIf;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.recording.PeakHour;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a target needs. Its JSON is the answer of {@code plan}.
 * @param required with the fewest servers that meet the target; null if no number does, or if the log refutes the queue
 * @param status with the components after it, as in {@code analyze}; null unless the traffic is one recording
 */
public record Plan(
        String target,
        double rate,
        String service,
        double serviceMean,
        String routing,
        @Nullable PoolShape shape,
        @Nullable Double timeout,
        Prediction.@Nullable Inferred inferred,
        @Nullable Double horizon,
        boolean approximate,
        @Nullable String note,
        @Nullable Integer requiredServers,
        @Nullable Integer requiredHosts,
        Candidate current,
        @Nullable Candidate required,
        @Nullable ErlangC erlangC,
        List<Changed> whatIfs,
        Prediction.@Nullable Status status,
        @Nullable List<Prediction.Reason> reasons,
        Prediction.@Nullable Observed observed,
        Assessment.@Nullable Conclusion conclusion,
        @Nullable List<Assessment.Incident> incidents,
        @Nullable PeakHour peakHour,
        List<Assessment.Source> sources,
        List<Assessment.Remedy> remedies) {
    /** The plan under some changes. Its parts are those of the plan itself. */
    public record Changed(
            String change,
            double rate,
            @Nullable Integer requiredServers,
            @Nullable Integer requiredHosts,
            Candidate current,
            @Nullable Candidate required) {}

    /** What the real traffic gets from some number of servers, and what could change with the target still met.
     * @param standardError of the figures, relative; null if they are exact
     * @param meetsTarget for the present pool, as it was observed wherever it was
     * @param statistics the predicted value of each of the target's limits
     */
    public record Candidate(
            int servers,
            int hosts,
            @Nullable Integer capacity,
            double utilization,
            boolean approximate,
            String method,
            @Nullable Double standardError,
            boolean meetsTarget,
            @JsonProperty("wait") @Nullable Wait waiting,
            @Nullable Wait response,
            @Nullable Double loss,
            double missProbability,
            @Nullable Double slowestService,
            @Nullable Growth growth,
            List<Double> statistics) {
        /** The present pool in the light of what it was seen to do. What the model says that it could bear must agree with that. */
        Candidate asConcluded(Assessment.Conclusion conclusion) {
            boolean met = conclusion.state() == Assessment.State.MET;
            boolean stands = met == meetsTarget && conclusion.trust() != Assessment.Trust.REFUTED;
            return new Candidate(
                    servers,
                    hosts,
                    capacity,
                    utilization,
                    approximate,
                    method,
                    standardError,
                    met,
                    waiting,
                    response,
                    loss,
                    missProbability,
                    stands ? slowestService : null,
                    stands ? growth : null,
                    statistics);
        }
    }

    /** Factors on the traffic. That for more sources is approximate, and null where the target is missed already. */
    public record Growth(double busierSources, @Nullable Double moreSources) {}

    /**
     * The advice for Poisson arrivals and exponential service, at the peak hour of a long recording. The service time and the growth are for the current servers.
     *
     * @param outcome what the real traffic gets from the servers that it advises
     */
    public record ErlangC(
            @Nullable Integer requiredServers,
            @Nullable Double slowestService,
            double growth,
            @Nullable Candidate outcome) {}

    public static Plan of(
            PlannedPool pool, Target target, List<WhatIf> whatIfs, WhatIf.OtherArrivals files, ZoneId zone) {
        ChosenQueue queue = pool.queue();
        if (!target.limitsTime() && !queue.pool().canLose()) {
            throw new IllegalArgumentException(
                    "a target on the loss alone needs a --capacity or a --timeout, or nothing is lost");
        }
        WhatIf.Scenario present = pool.scenario(files);
        QueuePredictor.Question question = pool.question(pool.isSolved() ? new WhatIf.Scenario(queue, 1) : present);
        ScalableTraffic traffic = question.traffic();
        Sizing now = new Sizing(traffic, question.pool(), target, Effort.COMMAND);
        Prediction fitted = pool.fitted();
        PlanSources.Recording recording = pool.recording();
        boolean refuted = fitted != null && Verdict.trust(fitted.reasons()) == Assessment.Trust.REFUTED;
        PeakHour peak = recording == null
                ? null
                : PeakHour.of(recording.timeline(), recording.prediction().queue(), refuted ? null : target);
        double toPeak = peak == null ? 1 : peak.rate() / pool.traffic().rate();
        Sizing textbook = new Sizing(traffic.busier(toPeak), now.pool(), target, Effort.COMMAND).erlangC();
        String note = (pool.note() + (fitted == null ? "" : fitted.verdict())).strip();
        QueuePredictor.Question resized = pool.question(present);
        Sizing other = pool.isSolved() && present.log() != null
                ? new Sizing(resized.traffic(), resized.pool(), target, Effort.COMMAND)
                : now;
        OptionalInt fewest = refuted ? OptionalInt.empty() : other.fewestServers();
        Candidate modelled = candidate(now, traffic, fitted);
        Assessment assessment = recording == null ? null : assess(recording, target, fewest, modelled, zone);
        Assessment.Conclusion conclusion = assessment == null ? null : assessment.conclusion();
        Candidate current = conclusion == null ? modelled : modelled.asConcluded(conclusion);
        Map<Integer, Candidate> known =
                new HashMap<>(Map.of(modelled.servers, current.meetsTarget ? current : modelled));
        Function<OptionalInt, @Nullable Candidate> with = servers -> servers.isEmpty()
                ? null
                : known.computeIfAbsent(
                        servers.getAsInt(),
                        count -> candidate(other.of(other.pool().resized(count)), resized.traffic(), null));
        Candidate required = with.apply(
                conclusion == null || conclusion.servers() == null ? fewest : OptionalInt.of(conclusion.servers()));
        // The textbook knows nothing of requests that slow each other, nor of users who wait for their answers.
        boolean compared = !refuted && !Shapes.slows(queue.shape()) && !(traffic instanceof ClosedTraffic);
        Candidate advised = !compared ? null : with.apply(textbook.fewestServers());
        return new Plan(
                target.toString(),
                pool.traffic().rate(),
                pool.service().spec(),
                pool.service().mean(),
                queue.routing().toString(),
                queue.shape(),
                queue.settings().timeout(),
                fitted == null || fitted.queue() == null ? null : fitted.queue().inferred(),
                pool.horizon() == QueueSpec.STEADY_STATE ? null : pool.horizon(),
                Stream.of(current, required, advised).anyMatch(sizing -> sizing != null && sizing.approximate()),
                note.isEmpty() ? null : note,
                required == null ? null : required.servers(),
                required == null ? null : required.hosts(),
                current,
                required,
                !compared
                        ? null
                        : new ErlangC(
                                advised == null ? null : advised.servers(),
                                slowestService(textbook, traffic),
                                textbook.headroom(),
                                advised),
                whatIfs.stream()
                        .map(change -> changed(change, pool.question(change.applyTo(present)), target, refuted))
                        .toList(),
                fitted == null ? null : fitted.status(),
                fitted == null ? null : fitted.reasons(),
                fitted == null ? null : fitted.observed(),
                conclusion,
                assessment == null ? null : assessment.incidents(),
                peak,
                assessment == null ? List.of() : assessment.sources(),
                assessment == null ? List.of() : assessment.remedies());
    }

    /** The recording was fitted without the target, so the conclusion takes its figures from this plan. */
    private static Assessment assess(
            PlanSources.Recording recording, Target target, OptionalInt fewest, Candidate now, ZoneId zone) {
        Prediction fitted = recording.prediction();
        boolean refuted = Verdict.trust(fitted.reasons()) == Assessment.Trust.REFUTED;
        Prediction.Capacity capacity = new Prediction.Capacity(
                target.toString(),
                fewest.isPresent() ? fewest.getAsInt() : null,
                refuted || now.growth == null ? null : now.growth.busierSources,
                now.missProbability,
                null,
                now.statistics);
        Prediction targeted = QueuePredictor.withCapacity(fitted, capacity);
        return Blame.added(
                new Assessor(targeted, recording.analysis().window(), target, zone).recorded(),
                recording.analysis().requests(),
                targeted,
                target);
    }

    private static Changed changed(WhatIf change, QueuePredictor.Question asked, Target target, boolean refuted) {
        ScalableTraffic traffic = asked.traffic();
        Sizing then = new Sizing(traffic, asked.pool(), target, Effort.COMMAND);
        OptionalInt fewest = refuted ? OptionalInt.empty() : then.fewestServers();
        Candidate required =
                fewest.isEmpty() ? null : candidate(then.of(then.pool().resized(fewest.getAsInt())), traffic, null);
        return new Changed(
                change.text(),
                StatUtils.sum(traffic.rates()),
                required == null ? null : required.servers,
                required == null ? null : required.hosts,
                candidate(then, traffic, null),
                required);
    }

    /** A prediction's queue has its service times rounded, so only the prediction itself has every digit that analyze prints. */
    private static Candidate candidate(Sizing sizing, ScalableTraffic traffic, @Nullable Prediction predicted) {
        Pool pool = sizing.pool();
        ModelledTraffic model = traffic instanceof ModelledTraffic own && pool.isQueue() ? own : null;
        int room = pool.hosts().get(0).capacity();
        // There is no wait in a steady state that does not exist.
        Outcome outcome =
                !(traffic instanceof ModelledTraffic any) || Engine.isBounded(any, pool) ? sizing.outcome() : null;
        Solution.Method method = outcome != null
                ? outcome.method()
                : model != null && SolvedQueues.isExact(pool.asQueue(model.work(), model.horizon()), model.arrivals())
                        ? Solution.Method.EXACT
                        : Solution.Method.APPROXIMATION;
        OptionalDouble moreSources =
                model == null ? OptionalDouble.empty() : sizing.headroomForMoreClients(model, model.window() == null);
        return new Candidate(
                pool.servers(),
                pool.hosts().size(),
                room == QueueSpec.UNLIMITED ? null : room * pool.hosts().size(),
                sizing.load(),
                method != Solution.Method.EXACT,
                method.toString(),
                outcome == null || method == Solution.Method.EXACT || Double.isNaN(outcome.error())
                        ? null
                        : outcome.error(),
                sizing.meetsTarget(),
                predicted != null
                        ? predicted.predicted()
                        : outcome == null ? null : outcome.waiting().summary(),
                predicted != null
                        ? predicted.response()
                        : outcome == null ? null : outcome.response().summary(),
                predicted != null
                        ? predicted.loss()
                        : outcome == null || !(pool.canLose() || outcome.loss() > 0)
                                ? null
                                : Double.valueOf(outcome.loss()),
                outcome == null ? 1 : sizing.goal().missedIn(outcome),
                slowestService(sizing, traffic),
                new Growth(sizing.headroom(), moreSources.isPresent() ? moreSources.getAsDouble() : null),
                outcome == null ? List.of() : sizing.goal().statisticsIn(outcome));
    }

    private static @Nullable Double slowestService(Sizing sizing, Traffic traffic) {
        OptionalDouble factor = sizing.slowdown();
        return factor.isPresent() ? factor.getAsDouble() * traffic.work().mean() : null;
    }
}
