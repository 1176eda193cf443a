/**
 * Says who sends the requests, the work and the bursts, and which changes would meet a target that is missed.
 *
 * <p>Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.answer.sources;

import org.jspecify.annotations.NullMarked;
