/** Reads counters and histograms from Prometheus, for the service and for the commands. Internal: it may change in any release. */
@NullMarked
package io.burstcast.pipeline.intake.prometheus;

import org.jspecify.annotations.NullMarked;
