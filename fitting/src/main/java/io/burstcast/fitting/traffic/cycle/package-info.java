/** Learns the daily and weekly cycle of a stream. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.traffic.cycle;

import org.jspecify.annotations.NullMarked;
