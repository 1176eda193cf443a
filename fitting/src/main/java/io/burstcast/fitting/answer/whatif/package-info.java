/** A prediction's traffic in another pool, or grown. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.answer.whatif;

import org.jspecify.annotations.NullMarked;
