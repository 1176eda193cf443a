package io.burstcast.pipeline.intake.follow;

/**
 * The bookmark of a log. It counts rows and not bytes, because a reader holds state: a header, a running total, the start of a
 * request whose end is lines away. Reading the file from its start again, and passing over so many rows, rebuilds all of that.
 *
 * @param file the one that was being read
 * @param rows how many of its rows have been sent
 * @param last the logged time of the last of those, in nanoseconds, which shows whether a later read counts the same rows
 * @param latest the latest of their logged times, from which to go on if it does not
 */
record LogPosition(int version, Fingerprint file, long rows, long last, long latest) {
    static final int VERSION = 1;
}
