package io.burstcast.cli.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A test's own way into a cluster, through Kafka's plain clients. */
public final class Wiretap implements AutoCloseable {
    private final String bootstrap;
    private final KafkaProducer<String, byte[]> producer;
    private final AtomicReference<Exception> failure = new AtomicReference<>();

    public Wiretap(String bootstrap) {
        this.bootstrap = bootstrap;
        // It outlasts the longest outage of a test.
        producer =
                producer(Map.of("buffer.memory", 128 << 20, "delivery.timeout.ms", 600_000, "max.block.ms", 600_000));
    }

    /** With one request in flight, a producer cannot be wedged by a leader that is not ready yet. */
    public KafkaProducer<String, byte[]> producer(Map<String, ?> settings) {
        Map<String, Object> config = new HashMap<>(settings);
        config.put("bootstrap.servers", bootstrap);
        config.put("max.in.flight.requests.per.connection", 1);
        return new KafkaProducer<>(config, new StringSerializer(), new ByteArraySerializer());
    }

    public KafkaProducer<String, byte[]> transactional(String id) {
        KafkaProducer<String, byte[]> transactional = producer(Map.of("transactional.id", id));
        transactional.initTransactions();
        return transactional;
    }

    public Admin admin() {
        return Admin.create(Map.of("bootstrap.servers", bootstrap));
    }

    public void create(String topic, int partitions, Map<String, String> config)
            throws ExecutionException, InterruptedException {
        try (Admin admin = admin()) {
            admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1).configs(config)))
                    .all()
                    .get();
        }
        // Writing before the partitions have leaders can wedge an idempotent producer.
        await().ignoreExceptions().until(() -> read(topic).isEmpty());
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    public void send(String topic, Integer partition, String key, byte[] value) {
        producer.send(new ProducerRecord<>(topic, partition, key, value), (written, fault) -> {
            if (fault != null) {
                failure.set(fault);
            }
        });
    }

    /** An arrival keyed by its stream. */
    public void keyed(String topic, String stream, long time) {
        send(topic, null, stream, ("{\"time\":" + seconds(time) + "}").getBytes(UTF_8));
    }

    /** An arrival without a key, which names its stream in the value. */
    public void unkeyed(String topic, Integer partition, String stream, long time) {
        send(
                topic,
                partition,
                null,
                ("{\"stream\":\"" + stream + "\",\"time\":" + seconds(time) + "}").getBytes(UTF_8));
    }

    public static String seconds(long nanos) {
        return BigDecimal.valueOf(nanos, 9).toPlainString();
    }

    public void flush() {
        producer.flush();
        if (failure.get() != null) {
            throw new AssertionError(failure.get());
        }
    }

    /** The offset at which a group would go on reading a partition, or -1. */
    public long committed(String group, String topic, int partition) throws ExecutionException, InterruptedException {
        try (Admin admin = admin()) {
            var position = admin.listConsumerGroupOffsets(group)
                    .partitionsToOffsetAndMetadata()
                    .get()
                    .get(new TopicPartition(topic, partition));
            return position == null ? -1 : position.offset();
        }
    }

    /** Every committed record that the topic holds now. */
    public List<ConsumerRecord<String, byte[]>> read(String topic) {
        try (KafkaConsumer<String, byte[]> consumer = new KafkaConsumer<>(
                Map.of("bootstrap.servers", bootstrap, "isolation.level", "read_committed"),
                new StringDeserializer(),
                new ByteArrayDeserializer())) {
            List<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                    .map(partition -> new TopicPartition(topic, partition.partition()))
                    .toList();
            consumer.assign(partitions);
            consumer.seekToBeginning(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            List<ConsumerRecord<String, byte[]>> records = new ArrayList<>();
            while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
            }
            return records;
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(5));
    }
}
