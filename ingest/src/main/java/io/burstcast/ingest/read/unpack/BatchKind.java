package io.burstcast.ingest.read.unpack;

/** The kinds of batch whose records a path cannot reach, because their parts lie in several places. */
public enum BatchKind {
    OTLP,
    JAEGER,
    ZIPKIN,
    /** One series of a range query. */
    PROMETHEUS,
    /** One series of {@code get-metric-data}, whose times and values are two lists. */
    CLOUDWATCH,
    /** One record of a report, which may spread its records over several lists. */
    RECORDS,
    /** An object with a list for each field, whose elements make up the records. */
    COLUMNS
}
