package io.burstcast.ingest.summary;

import org.jspecify.annotations.Nullable;

/** Stores a stream's state as numbered parts, so that a part that does not change is written only once. */
@FunctionalInterface
public interface PartSink {
    /**
     * Stores one part.
     *
     * @param part not negative
     * @param bytes its new content, which must not be modified, or null to delete it
     */
    void put(long part, byte @Nullable [] bytes);
}
