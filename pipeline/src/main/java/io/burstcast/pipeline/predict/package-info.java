/** The second topology: from summaries to predictions, and the board that holds the latest of each. */
@NullMarked
package io.burstcast.pipeline.predict;

import org.jspecify.annotations.NullMarked;
