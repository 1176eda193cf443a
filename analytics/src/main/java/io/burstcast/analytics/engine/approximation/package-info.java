/**
 * Approximates a queue that has no exact solution by similar ones that have. Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.analytics.engine.approximation;

import org.jspecify.annotations.NullMarked;
