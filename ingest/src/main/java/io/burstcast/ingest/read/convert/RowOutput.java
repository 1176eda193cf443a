package io.burstcast.ingest.read.convert;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.sort.NumberedSink;

/** A {@link NumberedSink} that also takes the rows that tell how their requests ended. */
public interface RowOutput extends NumberedSink {
    void accept(int stream, Completion request);

    /** Hears that a stream's arrivals are spread out from counts over intervals of this length. */
    default void countedPer(int stream, long nanos) {}

    /** Hears that so many of a stream's arrivals stand in for those that sampling dropped. */
    default void filledIn(int stream, long arrivals) {}
}
