/**
 * What the requests met: their waits, their response times and their losses. Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.analytics.engine.outcome;

import org.jspecify.annotations.NullMarked;
