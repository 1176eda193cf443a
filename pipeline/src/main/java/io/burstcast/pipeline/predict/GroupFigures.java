package io.burstcast.pipeline.predict;

import io.burstcast.fitting.ForecastSettings;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.ObservedQueue;
import io.burstcast.fitting.Prediction;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Predicts for the streams that are consumer groups, from more than their summaries hold. */
public interface GroupFigures {
    /** No stream is a group. */
    GroupFigures NONE = (stream, traffic, settings, last) -> Optional.empty();

    /** A group's prediction, the rest of what is known of it, and its queue if that can be forecast. */
    record Figures(
            Prediction prediction,
            GroupReport group,
            @Nullable ObservedQueue queue) {}

    /**
     * The figures of a stream now, or empty if it is no group. Calls for one stream do not overlap.
     *
     * @param traffic gives the stream's traffic and its model, without a queue
     * @param last gives what was last published of the stream, by any instance
     */
    Optional<Figures> of(
            String stream, Supplier<Prediction> traffic, ForecastSettings settings, Supplier<Optional<Report>> last);

    /** Tells it where to learn which streams this instance reports. */
    default void follow(Supplier<Predicate<String>> owned) {}
}
