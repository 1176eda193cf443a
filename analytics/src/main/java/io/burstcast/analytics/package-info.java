/** Queue solvers, capacity planning and replay. */
@NullMarked
package io.burstcast.analytics;

import org.jspecify.annotations.NullMarked;
