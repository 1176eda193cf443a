package io.burstcast.fitting.answer.sources;

import io.burstcast.analytics.Target;
import io.burstcast.fitting.Assessment;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.model.internal.Numbers;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adds to an assessment who sends its requests, and what would meet its target beside more servers. */
public final class Blame {
    /** The bursts are put down to a source that has this share of them. */
    private static final double MOST = 0.5;

    private Blame() {}

    public static Assessment added(
            Assessment plain, @Nullable SplitRequests requests, Prediction prediction, @Nullable Target target) {
        if (requests == null) {
            return plain;
        }
        Assessment.Conclusion was = plain.conclusion();
        List<Assessment.Source> sources = SourceShares.of(requests);
        boolean curable = was.state() == Assessment.State.MISSED
                && was.trust() != Assessment.Trust.REFUTED
                && prediction.predicted() != null
                && (target == null || !target.limitsTokens() || prediction.tokens() != null)
                && (Cause.RATE.label().equals(was.cause())
                        || Cause.BURSTINESS.label().equals(was.cause()));
        List<Assessment.Remedy> remedies = curable && target != null
                ? new Remedies(prediction, requests, target).find(was.servers(), sources)
                : List.of();
        String text = was.text()
                + ofBursts(sources)
                        .map(source -> " " + Numbers.roughPart(source.burstShare()) + " of the bursts come from "
                                + source.field() + " " + source.value() + ".")
                        .orElse("")
                + remedies.stream()
                        .filter(remedy -> remedy.change().startsWith("limit"))
                        .findFirst()
                        .map(remedy -> " " + remedy.change() + " would meet the target too, and refuse "
                                + Numbers.roughPercent(remedy.refused()) + " of the requests.")
                        .orElse("");
        return new Assessment(was, plain.incidents(), plain.timeline(), sources, remedies).withText(text);
    }

    /** The source to which the bursts are put down, if there is one. Of several, it is the one with the most bursts beyond its requests. */
    public static Optional<Assessment.Source> ofBursts(List<Assessment.Source> sources) {
        return sources.stream()
                .filter(source -> source.burstShare() >= MOST && Remedies.standsOut(source, source.burstShare()))
                .max(Comparator.comparingDouble(source -> source.burstShare() - source.arrivalShare()));
    }
}
