package io.burstcast.ingest.read;

/** A {@link RowSink} that knows streams by their number in {@link StreamNames}. */
@FunctionalInterface
interface NumberedSink {
    void accept(int stream, long time, double service, int count);
}
