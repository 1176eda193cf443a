/** Sizes a pool for a target, from recordings or given models. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.recording.plan;

import org.jspecify.annotations.NullMarked;
