/**
 * Watches consumer groups from outside: finds them, looks at their committed offsets, and reads their topics. It never
 * joins one or commits for it. Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.pipeline.groups;

import org.jspecify.annotations.NullMarked;
