package io.burstcast.ingest;

/** The most that any input may hold. Each bound keeps memory and time finite on a broken file or producer. */
public final class Limits {
    /** Bytes in one Kafka value, line, table row or JSON object. */
    public static final int RECORD_BYTES = 8 << 20;

    /** Levels of nesting in JSON. */
    public static final int JSON_DEPTH = 200;

    /** Simultaneous arrivals that one record may stand for. */
    public static final int COUNT = 1_000_000;

    /** Characters in a stream's name. */
    public static final int STREAM_NAME_LENGTH = 512;

    /** Streams in the files of one command, and the service's default cap. */
    public static final int STREAMS = 10_000;

    /** Seconds of service for one arrival: a year. */
    public static final double SERVICE_SECONDS = 365 * 86_400;

    /** Nanoseconds on either side of the origin (the years 1830 to 2109), so that any two times can be subtracted. */
    public static final long TIME_NANOS = 4_400_000_000_000_000_000L;

    private Limits() {}

    /** Whether this can name a stream: not empty, not too long, and free of control characters and broken surrogates. */
    public static boolean isStreamName(String name) {
        if (name.isEmpty() || name.length() > STREAM_NAME_LENGTH) {
            return false;
        }
        int at = 0;
        while (at < name.length()) {
            int point = name.codePointAt(at);
            if (Character.isISOControl(point)
                    || (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE)) {
                return false;
            }
            at += Character.charCount(point);
        }
        return true;
    }

    /** Whether a time in nanoseconds is within {@link #TIME_NANOS}. */
    public static boolean isTime(long nanos) {
        return nanos >= -TIME_NANOS && nanos <= TIME_NANOS;
    }
}
