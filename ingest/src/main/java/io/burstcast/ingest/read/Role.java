package io.burstcast.ingest.read;

/** What a column is used for. */
enum Role {
    TIME(0),
    /** The date, where the time column holds only a time of day. */
    DATE(1),
    STREAM(2),
    SERVICE(3),
    COUNT(4),
    SIZE(5);

    /** The role's place in an array of columns. */
    final int slot;

    Role(int slot) {
        this.slot = slot;
    }
}
