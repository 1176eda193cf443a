/**
 * What a stream shows of its servers: from response times, which are reviewed as they come, or from commits. Internal:
 * it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.pool;

import org.jspecify.annotations.NullMarked;
