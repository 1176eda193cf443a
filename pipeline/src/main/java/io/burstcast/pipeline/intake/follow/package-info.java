/** Follows a growing log file. Internal: it may change in any release. */
@NullMarked
package io.burstcast.pipeline.intake.follow;

import org.jspecify.annotations.NullMarked;
