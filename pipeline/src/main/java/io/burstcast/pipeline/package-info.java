/** The running service: its topologies, metrics and HTTP server, started and stopped together. */
@NullMarked
package io.burstcast.pipeline;

import org.jspecify.annotations.NullMarked;
