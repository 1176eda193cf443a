package io.burstcast.analytics.engine.simulation;

/** Hears how requests ended, in any order. Times are seconds. */
public interface Fates {
    /** The source of work that was there before the start, and whose fate is of no interest. */
    int EARLIER = -1;

    /** So many requests ended {@code response} after their arrival, which is {@code wait} later than they would have alone. */
    void served(double arrival, double wait, double response, int count, int source);

    /** A request that was just reported as served had its first token after so long, and then one every {@code next} seconds, or NaN. */
    default void tokens(double first, double next) {}

    /** So many left unserved after {@code stay}, which is 0 if they found no room. */
    void lost(double arrival, double stay, int count, int source);
}
