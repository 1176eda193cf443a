/** Arrival processes whose rates follow the clock, and the queues that they feed. */
@NullMarked
package io.burstcast.model.periodic;

import org.jspecify.annotations.NullMarked;
