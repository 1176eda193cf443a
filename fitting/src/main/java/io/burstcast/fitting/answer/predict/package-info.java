/** From a model and a queue to the predicted wait, its interval and the verdict. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.answer.predict;

import org.jspecify.annotations.NullMarked;
