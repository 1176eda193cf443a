/** Follows what a stream's requests really met, in bounded state: their response times, and the pool that they show. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.pool.review;

import org.jspecify.annotations.NullMarked;
