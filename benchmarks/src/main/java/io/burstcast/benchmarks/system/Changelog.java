package io.burstcast.benchmarks.system;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteBufferDeserializer;

/**
 * The size of the streams' state, read from its changelog since a given time, before compression.
 *
 * @param live bytes of the latest value of each key
 * @param written bytes of all records
 */
record Changelog(long live, long written) {
    static Changelog read(String bootstrap, String prefix, long sinceMillis) {
        String topic = prefix + "-summarise-streams-changelog";
        try (KafkaConsumer<ByteBuffer, ByteBuffer> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", bootstrap, "auto.offset.reset", "earliest"),
                new ByteBufferDeserializer(),
                new ByteBufferDeserializer())) {
            List<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                    .map(partition -> new TopicPartition(topic, partition.partition()))
                    .toList();
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            consumer.offsetsForTimes(partitions.stream().collect(Collectors.toMap(each -> each, each -> sinceMillis)))
                    .forEach((partition, first) -> consumer.seek(
                            partition, first == null ? ends.getOrDefault(partition, 0L) : first.offset()));
            Map<String, Integer> sizes = new HashMap<>();
            long written = 0;
            while (partitions.stream()
                    .anyMatch(partition -> consumer.position(partition) < ends.getOrDefault(partition, 0L))) {
                for (var record : consumer.poll(Duration.ofMillis(100))) {
                    int size = record.serializedKeySize() + Math.max(0, record.serializedValueSize());
                    long end = ends.getOrDefault(new TopicPartition(topic, record.partition()), 0L);
                    written += record.offset() < end ? size : 0;
                    String key = record.partition() + " " + StandardCharsets.ISO_8859_1.decode(record.key());
                    sizes.compute(key, (unused, old) -> record.value() == null ? null : size);
                }
            }
            return new Changelog(
                    sizes.values().stream().mapToLong(Integer::longValue).sum(), written);
        }
    }
}
