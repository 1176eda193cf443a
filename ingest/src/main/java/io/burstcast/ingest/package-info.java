/** Arrivals, as readers produce them and summaries consume them. */
@NullMarked
package io.burstcast.ingest;

import org.jspecify.annotations.NullMarked;
