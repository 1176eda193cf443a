/** Serves counts bin by bin, at a cost that does not grow with the rate. Internal: it may change in any release. */
@NullMarked
package io.burstcast.analytics.engine.fluid;

import org.jspecify.annotations.NullMarked;
