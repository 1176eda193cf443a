/** The one JSON dialect of the topics and the API. */
@NullMarked
package io.burstcast.pipeline.json;

import org.jspecify.annotations.NullMarked;
