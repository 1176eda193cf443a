/** The {@code forecast} command and its printing. Internal: it may change in any release. */
@NullMarked
package io.burstcast.cli.forecast;

import org.jspecify.annotations.NullMarked;
