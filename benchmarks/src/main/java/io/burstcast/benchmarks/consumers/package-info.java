/** Compares what the service says of real consumer groups with what they did. */
@NullMarked
package io.burstcast.benchmarks.consumers;

import org.jspecify.annotations.NullMarked;
