package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.answer.predict.SignificantDigits;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.pool.GivenPool;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.speed.CommitFindings;
import io.burstcast.fitting.pool.speed.ConsumerHosts;
import io.burstcast.fitting.pool.speed.ServiceShape;
import io.burstcast.fitting.pool.speed.SpeedMemory;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import io.burstcast.model.internal.Cancellation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns what is known of one consumer group, step after step, into its prediction and its report. */
public final class GroupPredictor {
    /** A window changes little in this time, and solving it takes tens of replays. */
    private static final long SOLUTION_MILLIS = 25_000;

    /** A window that has grown by this factor is solved again sooner. */
    private static final double GROWN = 1.1;

    private final SpeedMemory memory;
    private @Nullable Solved solved;

    private Prediction.@Nullable Observed inherited;
    private long firstAsked;
    private @Nullable GroupReport known;

    /** Both sides of what is published, and the lines to forecast from if there are consumers whose speed is known. */
    public record Outcome(
            Prediction prediction,
            GroupReport group,
            @Nullable GroupLines lines) {}

    private record Solved(
            GroupSolution solution,
            Membership membership,
            ForecastSettings settings,
            GroupReport.@Nullable Style style,
            long at,
            double span) {}

    /** Starts from what another instance, or an earlier run, last published of the group. */
    public GroupPredictor(@Nullable Prediction prediction, @Nullable GroupReport group) {
        memory = new SpeedMemory(group == null ? null : group.speed());
        known = group;
        inherited = group == null || prediction == null ? null : prediction.observed();
    }

    /** The traffic is the stream's description without a queue, from {@link WindowPredictor#describe}. */
    public synchronized Outcome predict(Prediction traffic, ForecastSettings settings, GroupWindow window) {
        memory.update(window);
        CommitFindings findings = memory.findings();
        GroupReport.Speed measured = memory.measured();
        ServiceTime service = memory.isObscure()
                ? null
                : settings.service() != null || measured == null
                        ? settings.service()
                        : ServiceShape.nearest(measured.scv()).withMean(measured.mean());
        Map<String, Double> own = settings.service() == null && findings != null ? findings.own() : Map.of();
        boolean enough = traffic.status() != Prediction.Status.WARMING_UP
                && window.traffic().span() > 0
                && !window.offsetsOnly();
        GroupQueue queue = window.membership().partitions().isEmpty() || window.problem() != null
                ? null
                : GroupQueue.of(
                        window,
                        speeds(own, service),
                        memory.style(),
                        settings.pool().servers());
        GroupSolution solution =
                queue != null && service != null && enough ? solve(traffic, settings, window, queue, service) : null;
        GroupStanding standing = new GroupStanding(
                window,
                service == null
                        ? null
                        : service.mean() / ConsumerHosts.of(memory.style(), 1).throughput(),
                own,
                known);
        Membership membership = window.membership();
        GroupReport report = new GroupReport(
                standing.state(),
                membership.partitions().stream()
                        .map(PartitionId::topic)
                        .distinct()
                        .toList(),
                membership.partitions().size(),
                membership.members().size(),
                standing.commitInterval(),
                standing.lag(),
                memory.speed(),
                standing.drainSeconds(),
                standing.consumers(),
                standing.hottest(),
                solution == null || solution.plan() == null
                        ? null
                        : solution.plan().advice(),
                solution == null ? List.of() : solution.options(),
                queue != null && enough && !memory.isObscure() ? PublishedQueue.write(queue) : null);
        known = window.problem() == null ? report : known;
        Prediction.Observed observed = observed(window);
        List<Prediction.Reason> reasons = new ArrayList<>(GroupVerdict.onState(window, report, standing.stuck()));
        reasons.addAll(GroupVerdict.onAccess(window));
        if (solution != null) {
            reasons.addAll(onSolution(window, report, solution, own, observed));
        } else if (reasons.isEmpty() && traffic.status() == Prediction.Status.WARMING_UP) {
            reasons.addAll(traffic.reasons());
        }
        boolean judged = solution != null || reasons.isEmpty();
        if (judged && (settings.service() == null || memory.style() != null)) {
            reasons.add(GroupVerdict.onSpeed(window, memory.speed()));
        } else if (reasons.isEmpty()) {
            reasons.add(ReasonCode.WARMING_UP.because("No record has come within the window."));
        }
        reasons.addAll(GroupVerdict.onReset(window));
        Pool consumers = queue == null ? null : queue.present();
        GroupLines lines = queue == null || consumers == null || service == null
                ? null
                : new GroupLines(window, queue.traffic(service), consumers, speedError(settings) / 2);
        return new Outcome(prediction(traffic, settings, solution, observed, reasons), report, lines);
    }

    /** The speeds of the consumers that have a time per record of their own. */
    private static Map<String, Double> speeds(Map<String, Double> own, @Nullable ServiceTime usual) {
        Map<String, Double> speeds = new HashMap<>();
        own.forEach((consumer, mean) -> speeds.put(consumer, usual == null ? 1 : usual.mean() / mean));
        return speeds;
    }

    private GroupSolution solve(
            Prediction traffic, ForecastSettings settings, GroupWindow window, GroupQueue queue, ServiceTime service) {
        Solved last = solved;
        if (last == null
                || last.solution.service().mean() != service.mean()
                || !last.membership.equals(window.membership())
                || !last.settings.equals(settings)
                || !Objects.equals(last.style, memory.style())
                || window.asOf() - last.at >= SOLUTION_MILLIS
                || window.traffic().span() > GROWN * last.span) {
            GroupSolution solution = GroupSolution.of(
                    queue,
                    service,
                    speedError(settings),
                    settings.target(),
                    () -> memory.style() != null
                            ? OptionalInt.empty()
                            : spreadEvenly(traffic, service, Objects.requireNonNull(settings.target())));
            last = new Solved(
                    solution,
                    window.membership(),
                    settings,
                    memory.style(),
                    window.asOf(),
                    window.traffic().span());
            solved = last;
        }
        return last.solution;
    }

    /** Relative, and about two standard errors. A configured time per record is taken to be exact. */
    private double speedError(ForecastSettings settings) {
        GroupReport.Speed measured = settings.service() == null ? memory.measured() : null;
        return measured == null ? 0 : measured.error();
    }

    /** Records that are spread at random are the fitted model's own case. */
    private static OptionalInt spreadEvenly(Prediction traffic, ServiceTime service, Target target) {
        try {
            Pool spread = GivenPool.of(new PoolSettings(1, Routing.RANDOM));
            return traffic.model() == null
                    ? OptionalInt.empty()
                    : new Sizing(new QueuePredictor(traffic).traffic(service), spread, target, Effort.LIVE)
                            .fewestServers();
        } catch (IllegalArgumentException | IllegalStateException unsolvable) {
            Cancellation.check();
            // The advice then goes without a number of partitions.
            return OptionalInt.empty();
        }
    }

    /** Commits are not stored, so after a handover the last owner's figure stands until there are enough new ones. */
    private Prediction.@Nullable Observed observed(GroupWindow window) {
        CommitFindings findings = memory.findings();
        firstAsked = firstAsked == 0 ? window.asOf() : firstAsked;
        double patience =
                60 + CommitFindings.FEWEST_INTERVALS * Objects.requireNonNullElse(window.commitInterval(), 0.0);
        if (findings != null || window.asOf() - firstAsked > 1e3 * patience) {
            inherited = null;
        }
        Wait waited = findings == null || memory.style() != null ? null : findings.waited();
        return findings == null || waited == null || findings.records() == 0 || window.problem() != null
                ? inherited
                : new Prediction.Observed(findings.records(), null, waited, true, 0);
    }

    private static List<Prediction.Reason> onSolution(
            GroupWindow window,
            GroupReport report,
            GroupSolution solution,
            Map<String, Double> own,
            Prediction.@Nullable Observed observed) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        GroupSolution.Present present = solution.present();
        if (present != null && present.busiest() >= 1) {
            reasons.add(GroupVerdict.overloaded(
                    report.consumers().stream().findFirst().orElse(null), present.busiest()));
        }
        if (solution.plan() != null) {
            reasons.add(GroupVerdict.onAdvice(solution.plan(), report, solution.most()));
        }
        if (present != null) {
            reasons.addAll(GroupVerdict.onHistory(
                    window,
                    own,
                    solution.service().mean(),
                    present.waited(),
                    observed == null ? null : observed.waited()));
        }
        return reasons;
    }

    private Prediction prediction(
            Prediction traffic,
            ForecastSettings settings,
            @Nullable GroupSolution solution,
            Prediction.@Nullable Observed observed,
            List<Prediction.Reason> reasons) {
        GroupSolution.Present present = solution == null ? null : solution.present();
        GroupPlan plan = solution == null ? null : solution.plan();
        Prediction.Status status = solution == null
                ? traffic.status() == Prediction.Status.WARMING_UP
                        ? traffic.status()
                        : Prediction.Status.NO_SERVICE_TIME
                : present == null
                        ? Prediction.Status.NO_SERVICE_TIME
                        : present.busiest() >= 1 ? Prediction.Status.OVERLOADED : Prediction.Status.OK;
        Target target = settings.target();
        return new Prediction(
                status,
                reasons.stream().map(Prediction.Reason::text).collect(Collectors.joining(" ")),
                traffic.arrivals(),
                traffic.arrivalsNeeded(),
                traffic.span(),
                traffic.rate(),
                traffic.traffic(),
                traffic.model(),
                solution == null || present == null
                        ? null
                        : queue(solution.service(), present, settings, traffic.span()),
                present == null ? null : present.waited(),
                present == null ? null : present.interval(),
                null,
                null,
                target == null
                        ? null
                        : new Prediction.Capacity(
                                target.toString(),
                                plan == null ? null : plan.consumers(),
                                plan == null ? null : plan.headroom(),
                                present == null ? null : present.miss()),
                present == null ? null : present.response(),
                observed,
                List.copyOf(reasons),
                null,
                null);
    }

    /** Of the routings that a queue can name, the random one is nearest: a line for each consumer, whatever its length. */
    private Prediction.Queue queue(
            ServiceTime service, GroupSolution.Present present, ForecastSettings settings, double span) {
        GroupReport.Speed measured = settings.service() == null ? memory.measured() : null;
        int consumers = present.consumers();
        return new Prediction.Queue(
                service.spec(),
                service.mean(),
                service.scv(),
                service instanceof MeasuredService times ? SignificantDigits.histogram(times) : null,
                consumers,
                present.utilization(),
                span / 2,
                true,
                Routing.RANDOM.toString(),
                measured == null
                        ? null
                        : new Prediction.Inferred(
                                true, false, false, "calibrated", measured.error(), consumers, consumers, true, null),
                null,
                null,
                Solution.Method.SIMULATION.toString());
    }
}
