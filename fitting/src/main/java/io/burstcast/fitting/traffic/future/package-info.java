/** Draws the arrivals that a coming stretch may bring. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.traffic.future;

import org.jspecify.annotations.NullMarked;
