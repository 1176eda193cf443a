/** The page's files and its list of streams, which the service and the one-file report share. Internal: it may change in any release. */
@NullMarked
package io.burstcast.pipeline.web.page;

import org.jspecify.annotations.NullMarked;
