/** What the ways in that need no producer of the user's own share: the records that they write to the arrivals topic, and the bookmarks from which they resume. Internal: it may change in any release. */
@NullMarked
package io.burstcast.pipeline.intake;

import org.jspecify.annotations.NullMarked;
