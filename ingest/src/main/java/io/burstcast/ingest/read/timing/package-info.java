/**
 * Decides which columns tell when a request arrived, started and ended. {@code Evidence} gathers every moment and length
 * in the first rows, and finds where they agree. {@code ArrivalChoice} and {@code DurationChoice} take the reading that the
 * values allow and the names suggest, or put a {@code Question} if two are left.
 *
 * <p>The arrival is the time at which a logged wait begins; else that of queueing, of falling due or of creation; else the start.
 * The response time is the duration that equals end − arrival, is the sum of others, or covers the others. A duration that is named
 * like a wait is none if it is most of nearly every request, as a time to the first byte is.
 *
 * <p>A duration's unit is the first of these that applies: the flag's or the cell's own; the one in which it equals the difference
 * of two times; the header's; the only one in which unsorted starts give sorted ends; seconds, for the standard names and nginx's;
 * and for web requests, the only one that puts the median between 0.5 ms and 15 s.
 *
 * <p>Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.ingest.read.timing;

import org.jspecify.annotations.NullMarked;
