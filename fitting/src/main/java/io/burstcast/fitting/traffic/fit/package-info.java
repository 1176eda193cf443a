/**
 * From a window's summary to an arrival model. Internal: it may change in any release.
 *
 * <p>Three programs of {@code benchmarks/run} judge the tuned constants here. {@code AccuracyTrials} compares predictions
 * with replays of real traces, {@code FitTrials} does so for traffic whose model is known, and {@code jmh FitBenchmark}
 * times a fit. docs/accuracy.md and docs/performance.md hold the figures that a new value has to match. The values were
 * chosen together, and none is known to be the best on its own.
 */
@NullMarked
package io.burstcast.fitting.traffic.fit;

import org.jspecify.annotations.NullMarked;
