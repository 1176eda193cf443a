/**
 * What a consumer group was seen to do: its partitions' records, its members, and how its committed offsets moved. It
 * knows nothing of Kafka's clients. Internal: it may change in any release.
 */
@NullMarked
package io.burstcast.fitting.pool.commits;

import org.jspecify.annotations.NullMarked;
