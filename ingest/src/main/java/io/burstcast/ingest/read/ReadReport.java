package io.burstcast.ingest.read;

/**
 * What a read came to.
 *
 * @param rows that became arrivals
 * @param arrivals in those rows, which is more where rows have counts
 * @param skipped unreadable rows. Titles, headers, comments and blank rows are not among them
 */
public record ReadReport(long rows, long arrivals, long skipped) {}
