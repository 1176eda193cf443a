/** Infers the servers, their routing and the service time from a stretch of logged requests. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.pool.responses;

import org.jspecify.annotations.NullMarked;
