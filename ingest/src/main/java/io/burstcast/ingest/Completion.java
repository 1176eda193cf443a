package io.burstcast.ingest;

/**
 * Requests that are over, with what a log says of how long they took. Durations are seconds, and NaN where unknown.
 *
 * @param arrival in nanoseconds. On a clock of whole seconds that stamps the end, it is a whole second too
 * @param end the logged time in nanoseconds if that marks the end, else {@link #NO_END}
 * @param response from the arrival to the end
 * @param waited from the arrival to the start of service
 * @param service the time on a server
 * @param count how many requests this stands for, at least 1
 * @param fate whether they were served. Those that were not keep only their response time
 * @param traits their host, tokens and sources
 */
public record Completion(
        long arrival, long end, double response, double waited, double service, int count, Fate fate, Traits traits) {
    /** How a request ended. */
    public enum Fate {
        /** It got its answer, or the log does not say. */
        SERVED,
        /** A server worked on it, and it ended in an error. */
        FAILED,
        /** It ended in an error, perhaps without ever reaching a server, as with HTTP's 502, 503 and 504. */
        REFUSED
    }

    /** The end of a request whose logged time is its arrival. */
    public static final long NO_END = Long.MIN_VALUE;

    /** Any two of the three durations give the third. A service time longer than the response leaves the wait unknown. */
    public Completion {
        if (fate != Fate.SERVED) {
            waited = Double.NaN;
            service = Double.NaN;
        } else if (Double.isNaN(response)) {
            response = waited + service;
        } else if (Double.isNaN(service) && waited <= response) {
            service = response - waited;
        } else if (Double.isNaN(waited) && service <= response) {
            waited = response - service;
        }
    }

    /** Requests of which only the times and the fate are known. */
    public Completion(long arrival, long end, double response, double waited, double service, int count, Fate fate) {
        this(arrival, end, response, waited, service, count, fate, Traits.NONE);
    }

    /** Requests of which nothing is known yet but their arrival. */
    public static Completion arriving(long arrival, double service, int count) {
        return new Completion(arrival, NO_END, Double.NaN, Double.NaN, service, count);
    }

    /** Requests that were served. */
    public Completion(long arrival, long end, double response, double waited, double service, int count) {
        this(arrival, end, response, waited, service, count, Fate.SERVED);
    }

    /**
     * Requests whose logged time is their end. They arrived a response time earlier or, failing that, a service time.
     *
     * @param wholeSeconds whether the clock ticks in seconds. Whole seconds are then taken off, since a fraction would pass
     *     the clock off as a fine one, and the traffic as tight clumps
     */
    public static Completion endingAt(
            long end, boolean wholeSeconds, double response, double waited, double service, int count) {
        double back = new Completion(end, end, response, waited, service, count).knownSeconds();
        return new Completion(
                end - Math.round((wholeSeconds ? Math.rint(back) : back) * 1e9), end, response, waited, service, count);
    }

    /** The time in the log: the end if that was stamped, else the arrival. */
    public long stamp() {
        return end == NO_END ? arrival : end;
    }

    /** The earliest moment at which the log can have been written: the end, as far as it is known. */
    public long loggedAt() {
        return end == NO_END ? arrival + Math.round(knownSeconds() * 1e9) : end;
    }

    /** The same requests, so many nanoseconds later. */
    public Completion shifted(long nanos) {
        return new Completion(
                arrival + nanos, end == NO_END ? NO_END : end + nanos, response, waited, service, count, fate, traits);
    }

    /** The same requests with another fate. */
    public Completion with(Fate other) {
        return other == fate ? this : new Completion(arrival, end, response, waited, service, count, other, traits);
    }

    /** The same requests with other traits. */
    public Completion with(Traits other) {
        return other.equals(traits)
                ? this
                : new Completion(arrival, end, response, waited, service, count, fate, other);
    }

    /** One of these requests. */
    public Completion single() {
        return count == 1 ? this : new Completion(arrival, end, response, waited, service, 1, fate, traits);
    }

    private double knownSeconds() {
        return response >= 0 ? response : waited >= 0 ? waited : service >= 0 ? service : 0;
    }
}
