package io.burstcast.pipeline;

import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.predict.Board;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the whole predictions topic onto the board, outside any consumer group. */
final class BoardFeed implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BoardFeed.class);

    private final Consumer<byte[], byte[]> consumer;
    private final Board board;
    private final List<TopicPartition> partitions;
    private final Thread thread = new Thread(this::run, "burstcast-board");
    private final AtomicLong loading = new AtomicLong();
    private volatile @Nullable String death;

    BoardFeed(Properties client, String topic, int size, Board board) {
        this.board = board;
        board.markLoading();
        partitions = IntStream.range(0, size)
                .mapToObj(partition -> new TopicPartition(topic, partition))
                .toList();
        consumer = new BoundedConsumer(BoundedConsumer.bystander(Utils.propsToMap(client)));
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    private void run() {
        try (consumer) {
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = Map.of();
            while (true) {
                try {
                    ends = ends.isEmpty() ? consumer.endOffsets(partitions) : ends;
                    poll(ends);
                } catch (RetriableException e) {
                    LOG.debug("Reading predictions will be tried again", e);
                }
            }
        } catch (WakeupException | InterruptException e) {
            LOG.debug("Stopped reading predictions");
        } catch (RuntimeException e) {
            death = "predictions can no longer be read: " + e.getMessage();
            LOG.error("Predictions can no longer be read", e);
        }
    }

    private void poll(Map<TopicPartition, Long> ends) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(200))) {
            if (!board.isLoaded()) {
                loading.incrementAndGet();
            }
            if (record.key() != null) {
                board.update(new String(record.key(), StandardCharsets.UTF_8), record.value());
            }
        }
        if (!board.isLoaded()
                && ends.entrySet().stream().allMatch(end -> consumer.position(end.getKey()) >= end.getValue())) {
            board.markLoaded();
        }
    }

    /** The earlier predictions that have been read so far. */
    long loaded() {
        return loading.get();
    }

    Optional<String> death() {
        return Optional.ofNullable(death);
    }

    @Override
    public void close() {
        consumer.wakeup();
        try {
            thread.join(2_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
