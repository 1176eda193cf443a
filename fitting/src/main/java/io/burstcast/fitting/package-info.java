/** From a stream's summary to a model and a prediction. */
@NullMarked
package io.burstcast.fitting;

import org.jspecify.annotations.NullMarked;
