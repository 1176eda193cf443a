package io.burstcast.fitting;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** The family of traffic models to fit. */
public enum ModelKind {
    /** The simplest of the others that explains the traffic within its sampling noise. Never the kind of a result. */
    AUTO,
    /** Independent arrivals at a constant rate. */
    POISSON,
    /** Gaps made of Erlang stages, for paced or periodic traffic. */
    ERLANG,
    /** Simultaneous arrivals, in batches whose rate may switch between phases. */
    BATCH,
    /** A Markov-modulated Poisson process of two phases, matched in closed form. */
    MMPP2,
    /** A Markov-modulated Poisson process of several phases, fitted on all time scales. */
    MMPP,
    /** The Markovian transition counting process that is second-order equivalent to a slow MMPP fit. */
    MTCP,
    /** A Markovian transition counting process optimised on gap moments and autocorrelations. */
    MTCP_OPT;

    /**
     * Reads a name such as {@code mmpp} or {@code mtcp-opt}, in any letter case.
     *
     * @throws IllegalArgumentException listing the names
     */
    @JsonCreator
    public static ModelKind parse(String name) {
        for (ModelKind kind : values()) {
            if (kind.toString().equalsIgnoreCase(name.strip().replace('_', '-'))) {
                return kind;
            }
        }
        throw new IllegalArgumentException("'" + name + "' is not a model: choose one of "
                + Arrays.stream(values()).map(ModelKind::toString).collect(Collectors.joining(", ")));
    }

    /** The name that {@link #parse} reads. */
    @JsonValue
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
