/** Says in plain words how far a prediction can be trusted. Internal: it may change in any release. */
@NullMarked
package io.burstcast.fitting.answer.verdict;

import org.jspecify.annotations.NullMarked;
