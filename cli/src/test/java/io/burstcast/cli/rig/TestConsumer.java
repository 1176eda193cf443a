package io.burstcast.cli.rig;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** A real member of a consumer group, which sleeps for each record and commits after each poll. */
public final class TestConsumer implements AutoCloseable {
    private final AtomicLong records = new AtomicLong();
    private final AtomicLong nanos = new AtomicLong();
    private final Thread thread;
    private volatile boolean closing;

    public TestConsumer(String address, String group, String topic, Duration work) {
        Map<String, Object> config = Map.of(
                "bootstrap.servers",
                address,
                "group.id",
                group,
                "auto.offset.reset",
                "earliest",
                "isolation.level",
                "read_committed",
                "enable.auto.commit",
                false,
                "max.poll.records",
                10,
                "heartbeat.interval.ms",
                500);
        thread = new Thread(() -> {
            try (KafkaConsumer<byte[], byte[]> consumer =
                    new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
                consumer.subscribe(List.of(topic));
                while (!closing) {
                    int polled = consumer.poll(Duration.ofMillis(100)).count();
                    long start = System.nanoTime();
                    LockSupport.parkNanos(polled * work.toNanos());
                    try {
                        consumer.commitSync();
                    } catch (RebalanceInProgressException | CommitFailedException | RetriableException expected) {
                        // The next poll completes the rebalance or finds the broker, and these records are then read
                        // again.
                    }
                    records.addAndGet(polled);
                    nanos.addAndGet(polled == 0 ? 0 : System.nanoTime() - start);
                }
            }
        });
        thread.start();
    }

    /** What a record really took, which is more than the sleep on a busy machine. */
    public double secondsPerRecord() {
        return nanos.get() / 1e9 / records.get();
    }

    @Override
    public void close() {
        closing = true;
        await().until(() -> !thread.isAlive());
    }
}
