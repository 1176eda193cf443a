/** What the service tells Prometheus. */
@NullMarked
package io.burstcast.pipeline.metrics;

import org.jspecify.annotations.NullMarked;
