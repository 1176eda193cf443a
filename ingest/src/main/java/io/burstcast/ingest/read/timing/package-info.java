/**
 * Decides which columns tell when a request arrived, started and ended. {@code Evidence} gathers every moment and length
 * in the first rows, and finds where they agree. {@code ArrivalChoice} and {@code DurationChoice} take the reading that the
 * values allow and the names suggest, or put a {@code Question} if two are left.
 * Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.ingest.read.timing;

import org.jspecify.annotations.NullMarked;
