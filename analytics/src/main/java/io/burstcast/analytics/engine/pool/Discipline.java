package io.burstcast.analytics.engine.pool;

/** How a host works on the requests that have a slot. Admission, limits and waiting are the host's, and the same for all. */
public interface Discipline {
    /** The seconds of work done in a second by so many requests together, on a host of speed 1. */
    double throughput(int requests);

    /** The slots of one host, empty. */
    <R> Slots<R> open();

    /** The requests that are being worked on. Times are seconds, and never go back. */
    interface Slots<R> {
        /** Takes a request that would need {@code work} seconds if it were alone. */
        void admit(R request, double work, double now);

        /** When the next request ends unless another is admitted before; infinite if there is none. */
        double nextEnd();

        /** Moves to that time, and gives the request. */
        R removeNext();
    }
}
