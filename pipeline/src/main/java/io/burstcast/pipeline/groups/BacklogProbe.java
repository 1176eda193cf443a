package io.burstcast.pipeline.groups;

import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionLog;
import io.burstcast.pipeline.clients.BoundedConsumer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a few records at committed offsets that lie before the window. They give the age of such a backlog, and how many records
 * its offsets stand for, without reading all of it.
 */
final class BacklogProbe implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BacklogProbe.class);
    private static final int FETCH_BYTES = 32 << 10;
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Consumer<byte[], byte[]> consumer;

    BacklogProbe(Map<String, Object> client) {
        Map<String, Object> config = BoundedConsumer.bystander(client);
        config.put(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, FETCH_BYTES);

        config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
        consumer = new BoundedConsumer(config);
    }

    /** Notes what lies at each offset in its partition's log. Tells whether all of them gave a record in time. */
    boolean sample(Map<PartitionId, Long> offsets, Function<PartitionId, PartitionLog> logs) {
        Set<TopicPartition> open =
                offsets.keySet().stream().map(GroupQueries::kafka).collect(Collectors.toSet());
        try {
            consumer.assign(open);
            offsets.forEach((partition, offset) -> consumer.seek(GroupQueries.kafka(partition), offset));
            for (long start = System.nanoTime(); !open.isEmpty() && System.nanoTime() - start < PATIENCE_NANOS; ) {
                ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(100));
                for (TopicPartition partition : records.partitions()) {
                    List<ConsumerRecord<byte[], byte[]>> read = records.records(partition);
                    long first = read.get(0).offset();
                    long last = read.get(read.size() - 1).offset();
                    PartitionId id = GroupQueries.id(partition);
                    logs.apply(id)
                            .notePast(
                                    offsets.getOrDefault(id, first),
                                    first,
                                    read.get(0).timestamp(),
                                    last == first ? 1 : (read.size() - 1.0) / (last - first));
                }
                open.removeAll(records.partitions());
                consumer.pause(records.partitions());
            }
        } catch (InterruptException e) {
            throw e;
        } catch (KafkaException | IllegalStateException e) {
            LOG.debug("A backlog could not be sampled", e);
        } finally {
            consumer.unsubscribe();
        }
        return open.isEmpty();
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
