/**
 * The one conclusion about a stream: how it stands against its target, why, what would help, and its incidents.
 * Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.answer.conclusion;

import org.jspecify.annotations.NullMarked;
