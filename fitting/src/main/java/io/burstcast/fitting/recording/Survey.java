package io.burstcast.fitting.recording;

import io.burstcast.fitting.pool.review.Observation;
import io.burstcast.fitting.timeline.Gap;
import io.burstcast.fitting.timeline.Timeline;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a first reading of a whole recording shows.
 *
 * @param observation what its requests really met, or null if it does not say
 */
public record Survey(
        Timeline timeline, List<Gap> gaps, @Nullable Observation observation) {}
