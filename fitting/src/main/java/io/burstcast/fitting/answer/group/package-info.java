/**
 * A consumer group as a queue: its predicted wait, its futures, and what other numbers of consumers would give.
 * Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.answer.group;

import org.jspecify.annotations.NullMarked;
