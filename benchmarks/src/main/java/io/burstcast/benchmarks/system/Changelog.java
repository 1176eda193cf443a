package io.burstcast.benchmarks.system;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteBufferDeserializer;

/** Measures the streams' state in its changelog, before compression. */
final class Changelog {
    private Changelog() {}

    /** The bytes of the latest value of each key. */
    static long liveBytes(String bootstrap, String prefix) {
        try (KafkaConsumer<ByteBuffer, ByteBuffer> consumer = open(bootstrap, prefix)) {
            Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
            Map<String, Integer> sizes = new HashMap<>();
            while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
                for (var record : consumer.poll(Duration.ofMillis(100))) {
                    String key = record.partition() + " " + StandardCharsets.ISO_8859_1.decode(record.key());
                    sizes.compute(key, (unused, old) -> record.value() == null ? null : size(record));
                }
            }
            return sizes.values().stream().mapToLong(Integer::longValue).sum();
        }
    }

    /** Follows the topic as it is written, since compaction soon removes what is superseded. */
    static double bytesPerMinute(String bootstrap, String prefix, long millis) {
        try (KafkaConsumer<ByteBuffer, ByteBuffer> consumer = open(bootstrap, prefix)) {
            consumer.endOffsets(consumer.assignment()).forEach(consumer::seek);
            long start = System.currentTimeMillis();
            long bytes = 0;
            while (System.currentTimeMillis() - start < millis) {
                for (var record : consumer.poll(Duration.ofMillis(100))) {
                    bytes += size(record);
                }
            }
            return 60_000.0 * (double) bytes / (double) (System.currentTimeMillis() - start);
        }
    }

    private static int size(ConsumerRecord<?, ?> record) {
        return record.serializedKeySize() + Math.max(0, record.serializedValueSize());
    }

    private static KafkaConsumer<ByteBuffer, ByteBuffer> open(String bootstrap, String prefix) {
        String topic = prefix + "-summarise-streams-changelog";
        KafkaConsumer<ByteBuffer, ByteBuffer> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", bootstrap, "auto.offset.reset", "earliest"),
                new ByteBufferDeserializer(),
                new ByteBufferDeserializer());
        consumer.assign(consumer.partitionsFor(topic).stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .toList());
        return consumer;
    }
}
