/** Arrival processes and service distributions, with their descriptors and samplers. */
@NullMarked
package io.burstcast.model;

import org.jspecify.annotations.NullMarked;
