/**
 * Learns pools that are not equal, independent workers: fleets of hosts, hosts that slow down as they fill, and servers of language models.
 *
 * <p>Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.pool.shape;

import org.jspecify.annotations.NullMarked;
