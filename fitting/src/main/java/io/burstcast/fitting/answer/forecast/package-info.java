/** Forecasts the coming stretch of a stream from its present. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.answer.forecast;

import org.jspecify.annotations.NullMarked;
