/** Makes one row of each request, where a log has several lines for it or rows for its parts. Internal: it may change in any release. */
@NullMarked
package io.burstcast.ingest.read.join;

import org.jspecify.annotations.NullMarked;
