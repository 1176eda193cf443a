package io.burstcast.ingest;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a log says of a request beside its times.
 *
 * @param host the machine or process that served it
 * @param inputTokens of a language model's prompt, or 0
 * @param outputTokens of its answer, or 0 if the request has no tokens
 * @param firstToken the seconds from the arrival to the first of those, or NaN
 * @param sources such as {@code uri=/search} and {@code tenant=t07}: one for each field that tells sources apart
 */
public record Traits(
        @Nullable String host, int inputTokens, int outputTokens, double firstToken, List<String> sources) {
    /** Those of a request of which only times are known. */
    public static final Traits NONE = new Traits(null, 0, 0, Double.NaN, List.of());

    /** The value that stands for all the rare ones of a field. */
    public static final String OTHERS = "(others)";

    /** Whether the request was one for a language model. */
    public boolean hasTokens() {
        return outputTokens > 0;
    }

    /**
     * Where the input holds them. A field that is null is looked for under its usual names, and {@code none} is not looked for.
     *
     * @param by the fields that tell sources apart, at most {@value #MOST_BY}
     */
    public record Fields(
            @Nullable String host,
            @Nullable String inputTokens,
            @Nullable String outputTokens,
            @Nullable String firstToken,
            List<String> by) {
        /** Each adds a word to every request that is kept. */
        public static final int MOST_BY = 3;

        /** Leaves all to be found, and tells no sources apart. */
        public static final Fields USUAL = new Fields(null, null, null, null, List.of());

        /** Checks the fields that tell sources apart. */
        public Fields {
            by = by.stream().map(String::strip).distinct().toList();
            if (by.size() > MOST_BY || by.stream().anyMatch(field -> field.isEmpty() || field.contains("="))) {
                throw new IllegalArgumentException("sources are told apart by up to " + MOST_BY
                        + " fields, such as uri,tenant, not by '" + String.join(",", by) + "'");
            }
        }
    }
}
