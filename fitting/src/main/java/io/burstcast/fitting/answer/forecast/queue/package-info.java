/** Serves the drawn arrivals of a coming stretch. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.answer.forecast.queue;

import org.jspecify.annotations.NullMarked;
