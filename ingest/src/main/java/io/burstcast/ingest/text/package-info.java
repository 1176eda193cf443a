/** Numbers, dates, durations and JSON fields scanned from UTF-8. Shared by the readers, and not a supported API. */
@NullMarked
package io.burstcast.ingest.text;

import org.jspecify.annotations.NullMarked;
