/**
 * Learns a consumer group's time per record from the backlogs at its commits. Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.pool.speed;

import org.jspecify.annotations.NullMarked;
