package io.burstcast.fitting.change;

/**
 * A change of burstiness as the detector sees it, before any queue is considered.
 *
 * @param time when it was detected, in nanoseconds
 * @param began when it is estimated to have begun, in nanoseconds
 * @param scale the counting width at which it shows most, in seconds
 * @param size burstiness at that width as a multiple of what it was; below 1 if traffic turned calmer
 */
public record Shift(long time, long began, double scale, double size) {}
