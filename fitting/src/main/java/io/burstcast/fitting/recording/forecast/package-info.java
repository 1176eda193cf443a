/** Forecasts along a recording, as the service would have. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.recording.forecast;

import org.jspecify.annotations.NullMarked;
