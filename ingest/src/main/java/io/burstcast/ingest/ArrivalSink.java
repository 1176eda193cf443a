package io.burstcast.ingest;

/** Takes the arrivals of one stream, without an object for each. */
@FunctionalInterface
public interface ArrivalSink {
    /** The service time of an arrival that carries none. Test for it with {@link Double#isNaN}. */
    double NO_SERVICE = Double.NaN;

    /**
     * Takes {@code count} simultaneous arrivals.
     *
     * @param time nanoseconds since the epoch, or since any fixed origin
     * @param service the service time of each in seconds, or {@link #NO_SERVICE}
     * @param count at least 1
     */
    void accept(long time, double service, int count);
}
