/** Markov chain numerics shared by the models and the queue solvers. Not part of the supported API. */
@NullMarked
package io.burstcast.model.internal;

import org.jspecify.annotations.NullMarked;
