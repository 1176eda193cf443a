/**
 * The servers: hosts with their slots, limits and disciplines, and the balancers in front of them. Internal: it may
 * change in any release.
 */
@NullMarked
package io.burstcast.analytics.engine.pool;

import org.jspecify.annotations.NullMarked;
