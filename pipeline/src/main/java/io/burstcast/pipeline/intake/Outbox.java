package io.burstcast.pipeline.intake;

import io.burstcast.ingest.Completion;
import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.clients.GuardedProducer;
import io.burstcast.pipeline.clients.GuardedProducer.Safeguards;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.json.Json;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.UUID;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Writes one source's arrivals together with a bookmark that says how far the source has been read. Both go in one transaction, so
 * after a crash at any moment, reading on from the bookmark loses and doubles nothing. After a {@link KafkaException} the writer
 * has to {@link #claim} again, and go back to the bookmark.
 */
public final class Outbox implements AutoCloseable {
    private final KafkaSettings kafka;
    private final Properties client;
    private final Safeguards safeguards;
    private final IntakeStatus status;
    private final String name;
    private @Nullable Producer<byte[], byte[]> producer;
    private boolean open;
    private int pending;

    /** Outboxes with one {@code identity} share a bookmark, and the last to claim it is the only one that can write. */
    public Outbox(String identity, KafkaSettings kafka, Properties client, Safeguards safeguards, IntakeStatus status) {
        this.kafka = kafka;
        this.client = client;
        this.safeguards = safeguards;
        this.status = status;
        name = application(kafka) + "-" + UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8));
    }

    /** What the transactional id of every outbox starts with. */
    public static String application(KafkaSettings kafka) {
        return kafka.prefix() + "-intake";
    }

    /** Shuts out any earlier writer, and aborts what that left unfinished. */
    public void claim() {
        close();
        Map<String, Object> config = Utils.propsToMap(StandardRecords.producerConfig(
                client, Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, name, ProducerConfig.ACKS_CONFIG, "all")));
        producer = new GuardedProducer(config, safeguards);
        producer.initTransactions();
    }

    /**
     * The last bookmark that was committed, or null.
     *
     * @throws IllegalStateException if a later release wrote it
     */
    public <T extends Record> @Nullable T bookmark(Class<T> type, int version) {
        byte[] last = lastValue();
        if (last != null && Json.read(last, Versioned.class).version() > version) {
            throw new IllegalStateException("its bookmark in " + kafka.bookmarks() + " was written by a newer release");
        }
        return last == null ? null : Json.read(last, type);
    }

    private record Versioned(int version) {}

    private byte @Nullable [] lastValue() {
        TopicPartition partition = new TopicPartition(kafka.bookmarks(), 0);
        long end;
        // Another source's open transaction would hide later bookmarks, so reading goes on to where the log really
        // ends.
        try (Consumer<byte[], byte[]> consumer = consumer("read_uncommitted")) {
            end = Objects.requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
        }
        byte[] last = null;
        try (Consumer<byte[], byte[]> consumer = consumer("read_committed")) {
            consumer.assign(List.of(partition));
            long deadline = System.nanoTime() + Duration.ofMinutes(2).toNanos();
            while (consumer.position(partition) < end) {
                if (System.nanoTime() - deadline > 0) {
                    throw new TimeoutException(kafka.bookmarks() + " cannot be read to its end");
                }
                for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
                    last = Arrays.equals(record.key(), key()) ? record.value() : last;
                }
            }
        }
        return last;
    }

    private Consumer<byte[], byte[]> consumer(String isolation) {
        Map<String, Object> config = BoundedConsumer.bystander(Utils.propsToMap(client));
        config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, isolation);
        config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 50);
        return new BoundedConsumer(config);
    }

    private byte[] key() {
        return name.getBytes(StandardCharsets.UTF_8);
    }

    /** The request counts only once the next {@link #commit} is done. */
    public void add(String stream, Completion request) {
        send(StandardRecords.of(kafka.arrivals(), stream, request));
        pending++;
    }

    /** The bookmark is stored as JSON, and must have a {@code version}. */
    public void commit(Record bookmark) {
        send(new ProducerRecord<>(kafka.bookmarks(), 0, key(), Json.write(bookmark)));
        Objects.requireNonNull(producer).commitTransaction();
        status.wrote(pending);
        open = false;
        pending = 0;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A record that fails makes the commit fail.
    private void send(ProducerRecord<byte[], byte[]> record) {
        Producer<byte[], byte[]> claimed = Objects.requireNonNull(producer);
        if (!open) {
            claimed.beginTransaction();
            open = true;
        }
        claimed.send(record);
    }

    /** Gives up what was not committed. */
    @Override
    public void close() {
        Producer<byte[], byte[]> claimed = producer;
        producer = null;
        pending = 0;
        if (claimed != null) {
            try {
                if (open) {
                    // Every reader of the arrivals would wait for this transaction until it timed out.
                    claimed.abortTransaction();
                }
            } catch (KafkaException | IllegalStateException e) {
                // The next claim aborts it, or else the broker does.
            } finally {
                open = false;
                claimed.close(Duration.ZERO);
            }
        }
    }
}
