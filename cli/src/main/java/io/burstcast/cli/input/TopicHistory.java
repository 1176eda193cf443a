package io.burstcast.cli.input;

import io.burstcast.cli.print.ProgressBar;
import io.burstcast.pipeline.Cluster;
import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.config.KafkaSettings;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/** Copies the timestamps that a topic retains into a file. It joins no group, commits nothing and creates nothing. */
final class TopicHistory implements AutoCloseable {
    private final Cluster cluster;
    private final Duration patience;
    private final Consumer<byte[], byte[]> consumer;

    TopicHistory(KafkaSettings kafka) {
        patience = kafka.timeout();
        cluster = Cluster.connect(kafka);
        Map<String, Object> config = BoundedConsumer.bystander(Utils.propsToMap(cluster.clientConfig()));
        config.put(ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, (int) patience.toMillis());
        consumer = new BoundedConsumer(config);
    }

    /**
     * Writes a CSV file of the records from a time on, up to where the topic ends now.
     *
     * @param since epoch milliseconds, or 0 for all
     * @return how many it wrote
     */
    long copy(String topic, long since, Path file, ProgressBar progress) throws IOException {
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("timestamp_ms,stream\n");
            return copy(topic, since, seek(topic, since), out, progress);
        } catch (KafkaException e) {
            throw cluster.explained(e);
        }
    }

    /** Gives the end of each partition that has records to read. */
    private Map<TopicPartition, Long> seek(String topic, long since) {
        Map<TopicPartition, Long> times = new HashMap<>();
        consumer.partitionsFor(topic).forEach(each -> times.put(new TopicPartition(topic, each.partition()), since));
        if (times.isEmpty()) {
            throw new IllegalArgumentException("the cluster has no topic " + topic);
        }
        Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(times.keySet()));
        Map<TopicPartition, Long> starts = new HashMap<>();
        consumer.offsetsForTimes(times).forEach((partition, first) -> {
            if (first != null) {
                starts.put(partition, first.offset());
            }
        });
        ends.keySet().retainAll(starts.keySet());
        consumer.assign(ends.keySet());
        starts.forEach(consumer::seek);
        return ends;
    }

    private long copy(String topic, long since, Map<TopicPartition, Long> ends, Writer out, ProgressBar progress)
            throws IOException {
        long all = remaining(ends);
        long written = 0;
        long unstamped = 0;
        long movedAt = System.nanoTime();
        for (long left = all; left > 0; ) {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(200));
            for (TopicPartition partition : records.partitions()) {
                long end = ends.getOrDefault(partition, 0L);
                for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                    unstamped += record.timestamp() < 0 ? 1 : 0;
                    if (record.offset() < end && record.timestamp() >= since) {
                        out.write(record.timestamp() + "," + topic + "\n");
                        written++;
                    }
                }
            }
            long before = left;
            left = remaining(ends);
            movedAt = left < before ? System.nanoTime() : movedAt;
            if (System.nanoTime() - movedAt > patience.toNanos()) {
                throw new IllegalArgumentException("topic " + topic + " has stopped giving records, with " + left
                        + " offsets unread. One of its partitions may have no leader");
            }
            progress.update(1 - (double) left / all, String.format(Locale.ROOT, "%s, %,d records", topic, written));
        }
        if (unstamped > 0) {
            progress.println("Topic " + topic + ": " + unstamped + " records have no timestamp, and are left out.");
        }
        return written;
    }

    /** The offsets still to read. A partition that has none is paused. */
    private long remaining(Map<TopicPartition, Long> ends) {
        long left = 0;
        for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
            long own = end.getValue() - consumer.position(end.getKey());
            if (own <= 0) {
                consumer.pause(List.of(end.getKey()));
            }
            left += Math.max(0, own);
        }
        return left;
    }

    @Override
    public void close() {
        try (cluster) {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
