/** Markov chain numerics, checks and number formats that the other modules share. Internal: it may change in any release. */
@NullMarked
package io.burstcast.model.internal;

import org.jspecify.annotations.NullMarked;
