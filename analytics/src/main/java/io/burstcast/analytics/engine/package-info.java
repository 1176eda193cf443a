/**
 * Answers the one question: what some traffic meets in a pool. {@link io.burstcast.analytics.engine.Engine} picks the
 * way to work that out, and {@link io.burstcast.analytics.engine.Sizing} searches over it. Internal: it may change in
 * any release.
 */
@NullMarked
package io.burstcast.analytics.engine;

import org.jspecify.annotations.NullMarked;
