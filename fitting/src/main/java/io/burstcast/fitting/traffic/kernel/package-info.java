/** The numerical kernels that a fit evaluates thousands of times. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.traffic.kernel;

import org.jspecify.annotations.NullMarked;
