package io.burstcast.fitting.answer.group;

import io.burstcast.analytics.Wait;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.fitting.pool.commits.GroupWindow;
import io.burstcast.fitting.pool.speed.CommitFindings;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The sentences of a consumer group's verdict. */
final class GroupVerdict {
    /** Real consumers' waits differ from the prediction by up to about this factor when all is well. */
    private static final double DIFFERS = 1.6;

    private GroupVerdict() {}

    /** What is wrong with the group now, if anything is. */
    static List<Prediction.Reason> onState(GroupWindow window, GroupReport report, Optional<GroupWindow.Lag> stuck) {
        GroupReport.Lag lag = report.lag();
        String behind = lag == null
                ? ""
                : (lag.estimated() ? "About " : "")
                        + lag.records()
                        + (lag.records() == 1 ? " record waits" : " records wait")
                        + (lag.seconds() == null ? "." : ", the oldest for " + Durations.format(lag.seconds()) + ".");
        return switch (report.state()) {
            case UNKNOWN ->
                List.of(ReasonCode.GROUP_UNKNOWN.because(
                        "Nothing current is known of the consumer group: " + window.problem() + "."));
            case ABSENT ->
                List.of(ReasonCode.GROUP_UNKNOWN.because(
                        "The cluster has no consumer group of this name. It is watched as soon as it appears."));
            case STOPPED -> List.of(ReasonCode.NOT_CONSUMING.because("The group has no consumers. " + behind));
            case STUCK ->
                List.of(ReasonCode.NOT_CONSUMING.because(stuck.map(GroupWindow.Lag::member)
                                .map(member -> "Consumer " + member.name() + " on " + member.host())
                                .orElse("The group")
                        + " has committed nothing on a partition for "
                        + Durations.format(stuck.map(GroupWindow.Lag::stalled).orElse(0.0)) + ". " + behind));
            case UNMANAGED ->
                List.of(ReasonCode.UNMANAGED.because(
                        !window.unmanaged()
                                ? "The group has no members, and has not been seen to commit yet. Without a commit, it counts as stopped once a record has waited "
                                        + Durations.format(GroupStanding.FIRST_COMMIT_SECONDS) + ". " + behind
                                : "The group commits without members, so Kafka does not know its consumers. Only its lag is measured, and a"
                                        + " prediction needs the settings service and servers."));
            case ACTIVE, IDLE, REBALANCING -> List.of();
        };
    }

    static List<Prediction.Reason> onAccess(GroupWindow window) {
        return window.offsetsOnly()
                ? List.of(
                        ReasonCode.OFFSETS_ONLY.because(
                                "Burstcast may not read the group's records, so the lag counts offsets, transaction markers included, and no wait is predicted. Grant it the ACL Read on the group's topics."))
                : List.of();
    }

    /** How the time per record is known, or why it is not. */
    static Prediction.Reason onSpeed(GroupWindow window, GroupReport.@Nullable Speed speed) {
        if (speed == null) {
            long seen =
                    window.intervals().stream().filter(CommitInterval::settled).count();
            return ReasonCode.NO_SERVICE_TIME.because(
                    "No wait is predicted yet: the time per record is learned from the group's" + " commits, and "
                            + Math.max(1, CommitFindings.FEWEST_INTERVALS - seen) + " more are needed.");
        } else if (speed.style() != null) {
            return onStyle(speed, speed.style());
        } else if (speed.upperBound()) {
            return ReasonCode.NEVER_BEHIND.because(
                    "The group keeps up: its commits show no queue that follows the traffic. So only"
                            + " an upper bound is known, of " + Durations.format(speed.mean())
                            + " a record, and no wait is predicted."
                            + " Set the service time to plan for more traffic or fewer consumers.");
        }
        double age = window.asOf() / 1e3 - (double) speed.learned();
        return ReasonCode.INFERRED.because("Its commits show " + Durations.format(speed.mean())
                + " a record, to within "
                + Numbers.roughPercent(speed.error())
                + (age > window.traffic().span() ? ", as last measured " + Durations.format(age) + " ago." : "."));
    }

    private static Prediction.Reason onStyle(GroupReport.Speed speed, GroupReport.Style style) {
        if (speed.upperBound()) {
            return ReasonCode.CONCURRENT.because((style.threads() > 1
                            ? "Each consumer works on several records at once, and its commits do not show where its threads run out."
                            : "Its commits may be those of consumers that work in batches or on threads, and do not tell which.")
                    + " So no wait is predicted. The lag includes the records in hand.");
        }
        double perPoll = speed.mean() * style.pollShare();
        return ReasonCode.CONCURRENT.because(
                style.threads() > 1
                        ? "Its commits show about " + style.threads() + " threads in each consumer, and roughly "
                                + Durations.format(speed.mean())
                                + " a record. Threads are hard to count from commits, so the real wait may be over twice the predicted one."
                        : "Its commits show batches, at roughly " + Durations.format(perPoll) + " a poll and "
                                + (perPoll < speed.mean()
                                        ? Durations.format(speed.mean() - perPoll)
                                        : "next to nothing")
                                + " a record. No batch is taken to hold more than the " + style.pollLimit()
                                + " records seen, so the real headroom may be larger.");
    }

    static Prediction.Reason overloaded(GroupReport.@Nullable Consumer busiest, double utilization) {
        return ReasonCode.OVERLOADED.because((busiest == null ? "The busiest consumer" : "Consumer " + busiest.name())
                + " gets " + Numbers.roughPercent(utilization)
                + " of the work that it can do, so its lag grows for as long as that lasts.");
    }

    static Prediction.Reason onAdvice(GroupPlan plan, GroupReport report, int most) {
        Integer lines = plan.advice().partitions();
        GroupReport.Partition hottest = report.hottest();
        String limit = "No number of consumers meets the target, since only " + most + " can get a partition. ";
        return switch (plan.advice().remedy()) {
            case NONE -> ReasonCode.ADVICE.because("The target is met, and needs " + consumers(plan.consumers()) + ".");
            case ADD_CONSUMERS -> ReasonCode.ADVICE.because("The target needs " + consumers(plan.consumers()) + ".");
            case REBALANCE ->
                ReasonCode.ADVICE.because(
                        "The target is missed, but " + consumers(plan.consumers())
                                + " would meet it: one of the present ones is slow, or has more than its share of the traffic.");
            case ADD_PARTITIONS ->
                ReasonCode.ADVICE.because(limit + "Add partitions"
                        + (lines == null
                                ? "."
                                : ": about " + lines + " evenly loaded ones, with a consumer each, would meet it."));
            case SPREAD_LOAD ->
                ReasonCode.ADVICE.because(limit
                        + (hottest != null && hottest.share() * report.partitions() > 1.5
                                ? "One partition is too hot: " + hottest.name() + " gets "
                                        + Numbers.roughPercent(hottest.share())
                                        + " of the records. Use a key that spreads them."
                                : "The partitions are too hot in turn, as when producers stick to one at a time. Spread the records"
                                        + " by a key."));
            case FASTER_CONSUMERS ->
                ReasonCode.ADVICE.because(
                        "No number of consumers meets the target, since the time per record alone exceeds it.");
        };
    }

    /** How the prediction compares with the commits, and what happened in the window that bears on that. */
    static List<Prediction.Reason> onHistory(
            GroupWindow window, Map<String, Double> own, double mean, Wait predicted, @Nullable Wait observed) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        own.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .filter(slowest -> slowest.getValue() > mean)
                .ifPresent(slowest -> reasons.add(ReasonCode.SLOW_CONSUMER.because("Consumer " + slowest.getKey()
                        + " is slower than the others, at " + Durations.format(slowest.getValue()) + " a record.")));
        if (window.membership().commitsAhead()) {
            reasons.add(
                    ReasonCode.COMMITS_AHEAD.because(
                            "On the new group protocol, Java's automatic commits can run ahead of the"
                                    + " work, and the real waits may then be nearly twice these. Committing after each poll avoids that."));
        }
        if (window.reassigned() > 0) {
            reasons.add(ReasonCode.RESIZED.because("The consumers changed " + ago(window, window.reassigned())
                    + ". The prediction is for the present ones, and the observed wait includes the time before."));
        } else if (observed != null) {
            double floor = mean / 4 + window.resolution() / 2;
            double ratio = (predicted.mean() + floor) / (observed.mean() + floor);
            reasons.add(
                    Math.max(ratio, 1 / ratio) <= DIFFERS
                            ? ReasonCode.MATCHES_OBSERVED.because("The prediction agrees with what was observed.")
                            : ReasonCode.DIFFERS_FROM_OBSERVED.because("The predicted mean wait is "
                                    + Durations.format(predicted.mean()) + ", but the observed one is "
                                    + Durations.format(observed.mean()) + ". The group may have paused or had an older"
                                    + " backlog, or a configured service time may be wrong."));
        }
        return reasons;
    }

    static List<Prediction.Reason> onReset(GroupWindow window) {
        return window.reset() == 0
                ? List.of()
                : List.of(ReasonCode.OFFSETS_RESET.because(
                        "Its offsets were reset " + ago(window, window.reset()) + "."));
    }

    private static String ago(GroupWindow window, long time) {
        return Durations.format(Math.max(1, Math.rint((window.asOf() - time) / 1e3))) + " ago";
    }

    private static String consumers(@Nullable Integer count) {
        return count + (Objects.equals(count, 1) ? " consumer" : " consumers");
    }
}
