/**
 * Serves requests one by one: by events for any pool, and more quickly where nobody overtakes. Internal: it may change
 * in any release.
 */
@NullMarked
package io.burstcast.analytics.engine.simulation;

import org.jspecify.annotations.NullMarked;
