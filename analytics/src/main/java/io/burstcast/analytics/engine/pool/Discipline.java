package io.burstcast.analytics.engine.pool;

import org.jspecify.annotations.Nullable;

/** How a host works on the requests that have a slot. Admission, limits and waiting are the host's, and the same for all. */
public interface Discipline {
    /** The seconds of work done in a second by so many requests together, on a host of speed 1. */
    double throughput(int requests);

    /** The slots of one host of some speed, empty. */
    <R> Slots<R> open(double speed);

    /** When the first token of an answer came, and how many it had. */
    record Tokens(double firstAt, int count) {}

    /** The requests that are being worked on. Times are seconds, and never go back. */
    interface Slots<R> {
        /** Takes a request that would need {@code work} seconds if it were alone on a host of speed 1. */
        void admit(R request, double work, double now);

        /** Whether such a request would find room in a free slot. An empty host always has room. */
        default boolean hasRoomFor(double work) {
            return true;
        }

        /** The tokens of the request that was removed last, if requests here have any. */
        default @Nullable Tokens lastTokens() {
            return null;
        }

        /** When the next request ends unless another is admitted before; infinite if there is none. */
        double nextEnd();

        /** Moves to that time, and gives the request. */
        R removeNext();
    }
}
