/**
 * Notices when a stream turns burstier or calmer. {@link io.burstcast.fitting.change.ChangeDetector} is the way in;
 * docs/method.md gives the method, and docs/accuracy.md its measured error rates.
 */
@NullMarked
package io.burstcast.fitting.change;

import org.jspecify.annotations.NullMarked;
