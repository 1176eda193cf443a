package io.burstcast.analytics.engine;

import io.burstcast.analytics.engine.simulation.RunLength;

/** How much work may go into a model that has no exact solution. An approximation stands if its own error is small enough. */
public enum Effort {
    /** For the points of a chart, and the steps of a search, which an error in the wait hardly moves. It simulates for a few milliseconds at most. */
    ROUGH(0.15, new RunLength(32_000, 32_000, 128_000, 0.08, 0.08, 32)),
    /** For live streams and grids of what-ifs, which are to be within 20%. It simulates for a tenth of a second at most. */
    LIVE(0.08, new RunLength(32_000, 32_000, 2_048_000, 0.05, 0.05, 32)),
    /** For commands, which are to be within 10%. A simulation takes 10 ms as a rule, and a few seconds at most. */
    COMMAND(0.03, new RunLength(93_750, 750_000, 48_000_000, 0.015, 0.027, 100)),
    /** For a single answer. It always simulates, for up to a few seconds. */
    FULL(0, new RunLength(3_000_000, 12_000_000, 48_000_000, 0.01, 0.025, 100));

    /** The largest standard error of an approximation that stands. It is about a third of what the figures are to be within. */
    final double tolerated;

    @SuppressWarnings("ImmutableEnumChecker") // a record of numbers
    final RunLength length;

    Effort(double tolerated, RunLength length) {
        this.tolerated = tolerated;
        this.length = length;
    }

    /** Whether a figure comes with its range. That costs twice as much again, and a point on a chart has no use for it. */
    public boolean hasRange() {
        return this != ROUGH;
    }

    /** Whether searches check their rough answers. A live one does not: 15% of the wait is at most about half a server. */
    boolean checksSearches() {
        return compareTo(LIVE) > 0;
    }
}
