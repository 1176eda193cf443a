package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.answer.verdict.Verdict;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;

/** A consumer group's published window with other consumers, another time per record or more traffic. */
public final class GroupWhatIf {
    private GroupWhatIf() {}

    /**
     * The partitions are shared as the group's assignor would share them, so consumers beyond those that get one do not help.
     *
     * @param window {@link GroupReport#window}
     * @param asked has a line at each consumer, and a service time
     */
    public static Prediction of(Prediction now, String window, ChosenQueue asked, double growth) {
        GroupQueue queue = PublishedQueue.read(window);
        ServiceTime service = Objects.requireNonNull(asked.service());
        CountedTraffic traffic = queue.traffic(service).busier(growth);
        Host limits = asked.pool().hosts().get(0);
        if (limits.canLose() && queue.assignments().evenly(1).hosts().get(0).slots() > 1) {
            throw new IllegalArgumentException(
                    "a capacity or a timeout cannot be tried on consumers that work in batches or on threads");
        }
        UnaryOperator<Pool> limited =
                pool -> pool.withEachHost(host -> host.withLimits(limits.capacity(), limits.timeout()));
        Pool pool = limited.apply(queue.with(asked.servers()));
        Outcome outcome = Engine.serve(traffic, pool);
        Double loss = pool.canLose() ? outcome.loss() : null;
        boolean overloaded = outcome.load() >= Engine.SATURATED;

        List<Prediction.Reason> reasons = new ArrayList<>();
        if (overloaded) {
            reasons.add(GroupVerdict.overloaded(null, outcome.load()));
        }
        if (pool.servers() < asked.servers()) {
            reasons.add(ReasonCode.ADVICE.because("Only " + pool.servers() + " of the " + asked.servers()
                    + " consumers would get a partition, so the others do not help."));
        }
        reasons.addAll(Verdict.onLoss(loss));
        reasons.add(ReasonCode.APPROXIMATE.because(
                "The figures come from a replay of each partition's counts in the window."));

        Prediction.Capacity capacity = null;
        if (now.capacity() != null) {
            Target target = Target.parse(now.capacity().target());
            Sizing sizing = new Sizing(traffic, pool, target, Effort.LIVE).knowing(outcome);
            GroupPlan plan = GroupPlan.of(
                    sizing,
                    sizing.of(limited.apply(queue.assignments().evenly(pool.servers()))),
                    service,
                    OptionalInt::empty);
            capacity = new Prediction.Capacity(
                    target.toString(),
                    plan.consumers(),
                    plan.headroom(),
                    sizing.goal().missedIn(outcome));
        }
        return new Prediction(
                overloaded ? Prediction.Status.OVERLOADED : Prediction.Status.OK,
                Verdict.text(reasons),
                now.arrivals(),
                0,
                now.span(),
                now.rate(),
                now.traffic(),
                now.model(),
                asked.withPool(asked.settings().resized(pool.servers()))
                        .describe(
                                pool.loads(traffic.rates(), service.mean()).getAverage(),
                                now.span() / 2,
                                outcome.method()),
                outcome.waiting().summary(),
                null,
                null,
                null,
                capacity,
                outcome.response().summary(),
                null,
                List.copyOf(reasons),
                loss,
                null);
    }
}
