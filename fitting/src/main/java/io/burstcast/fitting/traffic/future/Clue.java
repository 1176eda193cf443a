package io.burstcast.fitting.traffic.future;

import java.util.Set;

/** What a forecast can know of the present. The product uses all of them, and a trial leaves each out to measure its worth. */
public enum Clue {
    /** The latest counts, which set the model's phase and the level. */
    PHASE,
    BACKLOG,

    /** A steady rise or fall, a sudden lasting shift, and a change of burstiness. */
    TREND,
    CYCLE;

    public static final Set<Clue> ALL = Set.of(values());
}
