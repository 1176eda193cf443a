/** The binary formats of tables that the reader can open. Internal: it may change in any release. */
@NullMarked
package io.burstcast.cli.input.tables;

import org.jspecify.annotations.NullMarked;
