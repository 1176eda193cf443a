package io.burstcast.ingest.read.layout;

import java.util.List;
import java.util.Locale;

/** What a column is used for. */
public enum ColumnRole {
    TIME(0),
    /** How many requests a sampled one stands for. */
    WEIGHT(1),
    STREAM(2),
    SERVICE(3),
    COUNT(4),
    SIZE(5),
    RESPONSE(6),
    WAIT(7),
    /** The time at which service began. */
    START(8),
    /** The time at which the request was over. */
    END(9),
    /** Whether the request failed. */
    STATUS(10),
    /** What was asked for, by which requests that are left out can be named. */
    PATH(11),
    /** The machine or process that served the request. */
    HOST(12),
    INPUT_TOKENS(13),
    OUTPUT_TOKENS(14),
    /** The time from the arrival to the first token. */
    FIRST_TOKEN(15),
    /** The fields that tell sources apart. They may have another role too. */
    FIRST_SOURCE(16),
    SECOND_SOURCE(17),
    THIRD_SOURCE(18),
    /** What the lines of one request have in common. */
    REQUEST(19),
    /** The name of a row that may only sum up the requests after it, which repeat it with a number. */
    PARTS(20),
    /** What tells apart the running totals of one stream, such as a partition. */
    SERIES(21);

    public static final List<ColumnRole> SOURCES = List.of(FIRST_SOURCE, SECOND_SOURCE, THIRD_SOURCE);

    /** The role's place in an array of columns. */
    public final int slot;

    ColumnRole(int slot) {
        this.slot = slot;
    }

    /** Its name in the standard record, and in its flag. */
    public String field() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What a duration with this role is called. */
    public String noun() {
        return this == WAIT ? field() : field() + " time";
    }
}
