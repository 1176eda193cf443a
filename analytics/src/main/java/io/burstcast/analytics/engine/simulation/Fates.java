package io.burstcast.analytics.engine.simulation;

/** Hears how requests ended, in any order. Times are seconds. */
public interface Fates {
    /** The source of work that was there before the start, and whose fate is of no interest. */
    int EARLIER = -1;

    /** So many requests got their slots after {@code wait}, and ended {@code response} after their arrival. */
    void served(double arrival, double wait, double response, int count, int source);

    /** So many left unserved after {@code stay}, which is 0 if they found no room. */
    void lost(double arrival, double stay, int count, int source);
}
