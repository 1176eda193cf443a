package io.burstcast.fitting.answer.verdict;

import io.burstcast.analytics.Wait;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.traffic.fit.ScaleStatistics;
import io.burstcast.model.Durations;
import io.burstcast.model.internal.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Says in plain words how far a prediction can be trusted, and names the cause where it cannot. */
public final class Verdict {
    private static final double GOOD_FIT = 0.15;
    private static final double POOR_FIT = 0.4;

    /** The ratio of an interval's ends from which the window counts as too short. */
    private static final double WIDE = 2.5;

    private static final double DISAGREES = 2;

    /** The least loss that shows in one decimal of a percent. */
    private static final double NOTABLE_LOSS = 0.0005;

    private Verdict() {}

    /** Whether the model is both clearly and substantially off. */
    public static boolean poor(Prediction.Model model) {
        return model.fitError() > POOR_FIT && model.basis().misfit() > ScaleStatistics.NOISE_LIMIT;
    }

    /** The findings on arrivals whose times were partly made up. */
    public static List<Prediction.Reason> onInput(double intervalSeconds, double sampledShare) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        if (intervalSeconds > 0) {
            reasons.add(ReasonCode.LOWER_BOUND.because("The wait is a lower bound: the input has only counts per "
                    + Durations.format(intervalSeconds) + ", and bursts inside that time cannot be seen."));
        }
        if (sampledShare < 1) {
            reasons.add(ReasonCode.SAMPLED.because("The wait is approximate: the input holds one arrival in "
                    + rounded(1 / sampledShare) + ", and the times of the others are estimated."));
        }
        return reasons;
    }

    /** The findings on the model and the traffic, which hold for any queue. */
    public static List<Prediction.Reason> onFit(Prediction.Model model, Prediction.Traffic traffic) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        String within = " fit: the model follows the traffic's burstiness to within about "
                + Numbers.roughPercent(Math.max(0.01, Math.expm1(model.fitError()))) + ".";
        if (poor(model)) {
            reasons.add(ReasonCode.POOR_FIT.because(
                    "Poor fit: the model misses the traffic's burstiness by a typical factor of "
                            + rounded(Math.exp(model.fitError()))
                            + ", so trust the replayed wait more than the prediction."));
        } else if (model.basis().misfit() <= ScaleStatistics.NOISE_LIMIT) {
            reasons.add(ReasonCode.GOOD_FIT.because(
                    "Good fit: the model explains the traffic to within its sampling noise."));
        } else {
            reasons.add(
                    model.fitError() <= GOOD_FIT
                            ? ReasonCode.GOOD_FIT.because("Good" + within)
                            : ReasonCode.FAIR_FIT.because("Fair" + within));
        }
        if (model.note() != null) {
            reasons.add(ReasonCode.MODEL_NOTE.because(model.note()));
        }
        Double trend = traffic.trend();
        if (trend != null) {
            reasons.add(ReasonCode.TREND.because("There is a trend: the rate " + (trend > 1 ? "rose" : "fell")
                    + " by a factor of " + rounded(Math.max(trend, 1 / trend))
                    + " across the window. The prediction covers all of it, so waits at its end are likely to be "
                    + (trend > 1 ? "longer." : "shorter.")));
        }
        return reasons;
    }

    /** The findings on one queue. */
    public static List<Prediction.Reason> onWait(
            Prediction.Traffic traffic,
            Prediction.Queue queue,
            Wait wait,
            Prediction.Interval interval,
            @Nullable Wait replayed) {
        List<Prediction.Reason> reasons = new ArrayList<>();
        double spread = interval.high().mean() / interval.low().mean();
        boolean matters = wait.mean() > queue.serviceMean() / 100;
        if (queue.utilization() < 1 && spread > WIDE && matters && traffic.trend() == null) {
            reasons.add(ReasonCode.FEW_BUSY_SPELLS.because(
                    "The data holds only a few of the bursts that cause this wait, so the long-run mean is uncertain by a factor of "
                            + rounded(Math.sqrt(spread)) + " either way. A longer window or recording narrows that."));
        }
        if (traffic.tiesSpread()
                && wait.mean() < traffic.resolution()
                && (matters || traffic.resolution() > queue.serviceMean() / 10)) {
            reasons.add(
                    ReasonCode.COARSE_CLOCK.because(
                            "The clock ticks only every " + Durations.format(traffic.resolution())
                                    + ", which is longer than the mean wait. Arrivals are taken to be random within a tick: if they bunch up, the real wait is longer."));
        }
        if (replayed != null) {
            double service = queue.serviceMean();
            disagreement("mean", wait.mean(), replayed.mean(), service / 10, 0)
                    .or(() -> disagreement("p99", wait.p99(), replayed.p99(), 0, service / 2))
                    .map(text -> text + (queue.histogram() == null ? "" : " Service times may vary with the traffic."))
                    .ifPresent(text -> reasons.add(ReasonCode.REPLAY_DISAGREES.because(text)));
        }
        return reasons;
    }

    /**
     * @param least the wait below which no difference matters
     * @param slack what is added to both sides, since a quantile leaves 0 abruptly
     */
    private static Optional<String> disagreement(
            String stat, double predicted, double replayed, double least, double slack) {
        double ratio = (replayed + slack) / (predicted + slack);
        return Math.max(predicted, replayed) > least && (ratio > DISAGREES || ratio < 1 / DISAGREES)
                ? Optional.of("Replaying the arrivals gives a " + stat + " wait of " + Durations.format(replayed)
                        + ", where the prediction is " + Durations.format(predicted) + ". Plan with the larger one.")
                : Optional.empty();
    }

    public static List<Prediction.Reason> onMethod(Outcome outcome) {
        String error = ", which adds a standard error of " + Numbers.roughPercent(outcome.error()) + ".";
        return switch (outcome.method()) {
            case EXACT -> List.of();
            case APPROXIMATION ->
                List.of(ReasonCode.APPROXIMATE.because(
                        "This queue has no exact solution, so its figures are an approximation" + error));
            case SIMULATION ->
                List.of(ReasonCode.APPROXIMATE.because(
                        "This queue has no exact solution, so the model was simulated" + error));
        };
    }

    /** A short wait is no good news where it comes from dropping arrivals. */
    public static List<Prediction.Reason> onLoss(@Nullable Double loss) {
        return loss == null || loss < NOTABLE_LOSS
                ? List.of()
                : List.of(ReasonCode.LOSES_ARRIVALS.because("About " + Numbers.roughPercent(loss)
                        + " of arrivals are dropped unserved. The waits are those of the rest."));
    }

    public static Prediction.Reason overloaded(Prediction.Queue queue) {
        return ReasonCode.OVERLOADED.because("Overloaded: the traffic needs "
                + Numbers.roughPercent(queue.utilization()) + " of the servers' time, so the queue "
                + (queue.capacity() != null || queue.timeout() != null
                        ? "grows until arrivals are dropped."
                        : "keeps growing. The wait shown is that after about " + Durations.format(queue.horizon())
                                + "."));
    }

    /** A good fit to the traffic goes unsaid beside any finding against the figures, so that a verdict points one way. */
    public static List<Prediction.Reason> withoutMixedSignals(List<Prediction.Reason> reasons) {
        // Arrivals that were fitted to the observed times are bound to agree with them.
        boolean fitted = reasons.stream().anyMatch(ReasonCode.RECONSTRUCTED::is);
        boolean against = reasons.stream()
                .anyMatch(reason ->
                        ReasonCode.doubts(reason) || ReasonCode.refutes(reason) || ReasonCode.OVERLOADED.is(reason));
        return reasons.stream()
                .filter(reason -> !(fitted && ReasonCode.MATCHES_OBSERVED.is(reason)))
                .filter(reason -> !(against && (ReasonCode.GOOD_FIT.is(reason) || ReasonCode.FAIR_FIT.is(reason))))
                .toList();
    }

    /** How far predictions with these findings can be trusted. */
    public static Assessment.Trust trust(List<Prediction.Reason> reasons) {
        if (reasons.stream().anyMatch(ReasonCode::refutes)) {
            return Assessment.Trust.REFUTED;
        } else if (reasons.stream().anyMatch(ReasonCode::doubts)) {
            return Assessment.Trust.ROUGH;
        }
        return reasons.stream().anyMatch(ReasonCode.MATCHES_OBSERVED::is)
                ? Assessment.Trust.RELIABLE
                : Assessment.Trust.UNCHECKED;
    }

    /** The finding on a window whose input has gaps, if it has any. */
    public static List<Prediction.Reason> onGaps(List<Gap> gaps) {
        return gaps.isEmpty()
                ? List.of()
                : List.of(ReasonCode.GAP.because("The input is missing for "
                        + Durations.format(gaps.stream().mapToLong(Gap::length).sum() / 1e9)
                        + ", which the rate and the bursts leave out."));
    }

    /** The verdict that these findings make. */
    public static String text(List<Prediction.Reason> reasons) {
        return reasons.stream().map(Prediction.Reason::text).collect(Collectors.joining(" "));
    }

    public static String rounded(double factor) {
        return String.format(Locale.ROOT, factor < 10 ? "%.1f" : "%.0f", factor);
    }
}
