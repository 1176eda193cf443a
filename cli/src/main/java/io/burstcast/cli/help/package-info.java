/** The layout of the commands' help, and their man pages. Internal: it may change in any release. */
@NullMarked
package io.burstcast.cli.help;

import org.jspecify.annotations.NullMarked;
