/**
 * Compares two periods of a stream: whether anything changed, and which factors the change is due to.
 *
 * <p>Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.recording.compare;

import org.jspecify.annotations.NullMarked;
