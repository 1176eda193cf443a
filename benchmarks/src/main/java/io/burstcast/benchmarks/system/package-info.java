/** Benchmarks of whole processes on a real broker. */
@NullMarked
package io.burstcast.benchmarks.system;

import org.jspecify.annotations.NullMarked;
