package io.burstcast.pipeline.summarise;

import org.jspecify.annotations.Nullable;

/** Where state is saved. */
@FunctionalInterface
interface Entries {
    /** Stores the value, or deletes the key if it is null. */
    void put(byte[] key, byte @Nullable [] value);
}
