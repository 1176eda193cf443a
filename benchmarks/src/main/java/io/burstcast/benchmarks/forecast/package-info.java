/** Trials of the forecast on real traces. Internal: it may change in any release. */
@NullMarked
package io.burstcast.benchmarks.forecast;

import org.jspecify.annotations.NullMarked;
