/**
 * A stream over time: its sums in each slot, the episodes in which it was far slower than usual or failed, and the
 * gaps in its input. Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.timeline;

import org.jspecify.annotations.NullMarked;
