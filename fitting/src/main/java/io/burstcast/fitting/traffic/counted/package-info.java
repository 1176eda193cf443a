/** Reconstructs single requests from what was counted in each interval. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.traffic.counted;

import org.jspecify.annotations.NullMarked;
