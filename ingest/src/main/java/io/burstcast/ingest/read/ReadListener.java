package io.burstcast.ingest.read;

/** Hears what the reader assumed, what it set aside and how far it is. */
@FunctionalInterface
public interface ReadListener {
    /** One line for the user, free of control characters. */
    void note(String line);

    /**
     * Called every so often.
     *
     * @param share of the input's bytes that are read, or NaN for a pipe
     */
    default void progress(long rows, double share) {}
}
