package io.burstcast.ingest.read.join;

import io.burstcast.ingest.read.layout.Event;
import io.burstcast.ingest.read.layout.Event.Phase;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How the lines of one request are recognised, and when it is over.
 *
 * @param id the column that they have in common
 * @param event the column that says how far the request has come, or -1
 * @param duration the column of a duration, or -1. The line with the longest is the request's own, and the others are its parts
 * @param passing words of an end that later lines follow, since they tell of the end of a part
 * @param opener the phase with which a request begins, if it must have one. Lines before it belong to no request
 */
record JoinRule(
        int id,
        int event,
        int duration,
        Set<String> passing,
        @Nullable Phase opener,
        Closer closer) {
    /** What ends a request. */
    enum Closer {
        /** A word of an end. */
        EVENT,
        /** A line with a duration. If there is an opener, every other line is one. */
        DURATION,
        /** Nothing does, so it is held for as long as there is room. */
        NONE,
        /** Nothing does, and a live pipe cannot wait: the first line stands for the request. */
        FIRST_LINE
    }

    /** What a line with these cells says. */
    @Nullable
    Event eventOf(String eventCell, boolean hasDuration) {
        if (closer == Closer.DURATION) {
            return hasDuration ? new Event(Phase.ENDED, "") : opener == null ? null : new Event(opener, "");
        }
        Event found = Event.in(eventCell);
        return found == null || passing.contains(found.word()) ? null : found;
    }
}
