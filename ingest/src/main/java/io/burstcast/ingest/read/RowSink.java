package io.burstcast.ingest.read;

/** Takes the arrivals of any number of streams. */
@FunctionalInterface
public interface RowSink {
    /** Takes one row. The last three parameters are those of {@link io.burstcast.ingest.ArrivalSink#accept}. */
    void accept(String stream, long time, double service, int count);

    /** Called when a pipe has nothing more for now, before the reader waits on it. */
    default void idle() {}
}
