/** Kafka record values, in the standard form or the user's own JSON, read into arrivals. */
@NullMarked
package io.burstcast.ingest.record;

import org.jspecify.annotations.NullMarked;
