package io.burstcast.pipeline.config;

import io.burstcast.fitting.Prediction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's source says of it, beside its arrivals.
 *
 * @param servers they stand in where the settings leave the servers open
 * @param caveats what every verdict on the stream has to say of its input
 * @param pauseMillis how long the source may take between two deliveries, which does not count as silence
 */
public record SourceFacts(@Nullable Integer servers, List<Prediction.Reason> caveats, long pauseMillis) {
    /** Those of a source that says nothing. */
    public static final SourceFacts NONE = new SourceFacts(null, List.of(), 0);

    /** Copies the caveats. */
    public SourceFacts {
        caveats = List.copyOf(caveats);
    }
}
