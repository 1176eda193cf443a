/**
 * The bounded summary of a stream's arrivals. A {@link io.burstcast.ingest.summary.TieSpreader} undoes a coarse clock,
 * and a {@link io.burstcast.ingest.summary.SlidingWindow} turns what it passes on into a {@link
 * io.burstcast.ingest.summary.Summary}.
 */
@NullMarked
package io.burstcast.ingest.summary;

import org.jspecify.annotations.NullMarked;
