/**
 * A log's own requests as traffic: they are replayed as they came, thinned, or joined by further ones that keep their bursts.
 *
 * <p>Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.traffic.log;

import org.jspecify.annotations.NullMarked;
