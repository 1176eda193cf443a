package io.burstcast.analytics.engine.outcome;

/** The times of a language model's answers: to the first token, and for each further one, as a mean over the answer. */
public record TokenTimes(SampledTimes first, SampledTimes next) {
    /** No model gives tokens faster than this many seconds apart. */
    private static final double SCALE = 1e-3;

    public TokenTimes() {
        this(new SampledTimes(SCALE), new SampledTimes(SCALE));
    }

    /** An answer of one token has NaN for the further ones. */
    public void add(double toFirst, double toNext) {
        first.add(toFirst, 1);
        if (toNext >= 0) {
            next.add(toNext, 1);
        }
    }
}
