/** The first topology: from records to each stream's summary, its changes and the rejected records. */
@NullMarked
package io.burstcast.pipeline.summarise;

import org.jspecify.annotations.NullMarked;
