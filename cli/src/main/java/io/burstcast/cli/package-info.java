/** The commands of {@code burstcast}. */
@NullMarked
package io.burstcast.cli;

import org.jspecify.annotations.NullMarked;
