/**
 * Notices when a stream turns burstier or calmer. {@link io.burstcast.fitting.change.ChangeDetector} is the way in;
 * docs/theory/changes.md gives the method and its measured error rates.
 */
@NullMarked
package io.burstcast.fitting.change;

import org.jspecify.annotations.NullMarked;
