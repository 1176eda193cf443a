package io.burstcast.ingest.record;

import java.util.Locale;

/** A record that is no arrival. It has no stack trace, since a broken producer may cause millions. */
public final class BadRecordException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Why a record was refused. */
    public enum Reason {
        NOT_JSON,
        NULL_VALUE,
        /** Not an object, or a field that holds something other than a time, number or name. */
        WRONG_TYPE,
        NEGATIVE_SERVICE,
        /** Too many bytes, or nested too deep. */
        OVERSIZED,
        /** The mapping requires a time that the record lacks. */
        MISSING_TIME,
        /** A time, service time or count beyond its limit. */
        OUT_OF_RANGE,
        BAD_STREAM_NAME;

        private final String label = name().toLowerCase(Locale.ROOT);

        /** The name for metrics and JSON, such as {@code not_json}. */
        public String label() {
            return label;
        }
    }

    private final Reason reason;

    /** The message says what is wrong without quoting the record, which may hold secrets. */
    public BadRecordException(Reason reason, String message) {
        super(message, null, false, false);
        this.reason = reason;
    }

    /** The kind of fault. */
    public Reason reason() {
        return reason;
    }
}
