package io.burstcast.analytics;

/**
 * The time before service starts, in seconds. A quantile is 0 when so few wait that it falls among those who do not.
 *
 * @param probability the share of arrivals that wait at all
 */
public record Wait(double probability, double mean, double p50, double p90, double p99, double p999) {}
