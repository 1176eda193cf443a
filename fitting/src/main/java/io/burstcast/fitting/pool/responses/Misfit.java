package io.burstcast.fitting.pool.responses;

/**
 * Why a log is not that of the queue that was inferred or given.
 *
 * @param figure the number that its cause describes, or 0
 */
public record Misfit(Cause cause, double figure) {
    /** Whether it is about how requests pass and slow each other, which a pool of another shape may explain. */
    public boolean isOfOrder() {
        return cause == Cause.PROCESSOR_SHARING || cause == Cause.SLOWER_UNDER_LOAD || cause == Cause.OUT_OF_ORDER;
    }

    /** The likeliest explanation. Stored state holds these by name. */
    public enum Cause {
        /** Requests share the servers, and so all slow down together. */
        PROCESSOR_SHARING,
        /** The newest waiting request is served first. */
        NEWEST_FIRST,
        /** Requests are served in order, but more slowly in a full system, by the factor in the figure. */
        SLOWER_UNDER_LOAD,
        /** Requests are served faster in a full system, by the factor in the figure, as when they are batched or refused. */
        FASTER_UNDER_LOAD,
        /** Many requests end at the same age, which is the figure in seconds. */
        TIMEOUTS,
        /** Requests pass each other in a way that none of the other causes explains. A figure is the most servers that could have been made out. */
        OUT_OF_ORDER,
        /** The logged service times overlap more than the servers allow: as many as the figure, at once. */
        SERVICE_OVERLAP,
        /** The share in the figure of the logged service times are longer than their response times. */
        SERVICE_EXCEEDS_RESPONSE,
        /** The durations tick in steps of the figure, in seconds, which is longer than most requests. */
        COARSE_DURATIONS
    }
}
