package io.burstcast.fitting.answer.conclusion;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How some requests stand against a target. What was observed outranks what is predicted, and a failure counts as a miss.
 *
 * @param ratio the worst of the limits as a multiple of what it allows, or NaN if nothing can be held against any
 * @param worst that limit; null if the target limits only the loss, or nothing is known
 * @param observed whether that ratio is the real system's
 * @param byFailures whether it is failures that miss the target
 */
record Standing(
        double ratio,
        Assessment.@Nullable Limit worst,
        boolean observed,
        boolean byFailures,
        List<Assessment.Limit> limits) {
    /** What the served requests met of the time that a limit is on, or null if that is not known. */
    @FunctionalInterface
    interface Seen {
        @Nullable
        Double statistic(Target limit, double allowedShare);
    }

    /**
     * Judges a target.
     *
     * @param predicted the statistic of each limit, or none
     * @param dropped the predicted share that is dropped
     * @param failed the observed share that failed
     */
    static Standing of(Target target, Seen seen, List<Double> predicted, double dropped, double failed) {
        List<Assessment.Limit> limits = new ArrayList<>();
        Assessment.Limit worst = null;
        double ratio = Double.NaN;
        double ofServed = 0;
        double allowed = target.loss() > 0 ? target.loss() : 1;
        for (Target limit : target.limits()) {
            double share = limit.allowedShare();
            Double observed = seen.statistic(limit, share);
            Assessment.Limit figures = new Assessment.Limit(
                    limit.stat(),
                    limit.response(),
                    limit.time().label(),
                    limit.seconds(),
                    observed,
                    predicted.isEmpty() ? null : predicted.get(limits.size()));
            limits.add(figures);
            Double value = observed == null ? figures.predicted() : observed;
            ofServed = Math.max(ofServed, value == null ? 0 : value / limit.seconds());
            if (target.loss() == 0) {
                // Unless the target allows some loss of its own, failures use up
                // the share that a percentile lets be slow.
                allowed = Math.min(allowed, Double.isNaN(share) ? target.allowedLoss() : share);
                value = observed != null && failed > 0 && failed < share
                        ? seen.statistic(limit, (share - failed) / (1 - failed))
                        : value;
            }
            if (value != null && !(value / limit.seconds() <= ratio)) {
                ratio = value / limit.seconds();
                worst = figures;
            }
        }
        double lost = Math.max(failed / allowed, dropped / target.allowedLoss());
        boolean byFailures = failed > allowed || (ratio > 1 && ofServed <= 1);
        boolean observed = byFailures || (worst != null && worst.observed() != null && dropped <= target.allowedLoss());
        return new Standing(
                lost > 0 && !(lost <= ratio) ? lost : ratio, worst, observed, byFailures, List.copyOf(limits));
    }

    boolean isMissed() {
        return ratio > 1;
    }

    boolean isKnown() {
        return !Double.isNaN(ratio);
    }
}
