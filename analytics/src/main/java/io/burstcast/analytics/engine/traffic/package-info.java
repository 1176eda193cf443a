/**
 * What a pool is asked to serve: recorded requests, counts in bins, or a model. Internal: it may change in any
 * release.
 */
@NullMarked
package io.burstcast.analytics.engine.traffic;

import org.jspecify.annotations.NullMarked;
