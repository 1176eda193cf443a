package io.burstcast.pipeline.groups;

import io.burstcast.fitting.pool.commits.PartitionId;
import io.burstcast.fitting.pool.commits.PartitionLog;
import io.burstcast.pipeline.clients.BoundedConsumer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.WakeupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the partitions of this instance's groups into {@link PartitionLog}s, outside any consumer group. The topics themselves
 * are the store: after a restart or a handover, the window is read again.
 *
 * <p>A consumer cannot take a record before it is readable. That is later than its timestamp by the producer's lingering, and much
 * later if a transaction hid it or it carries the time of an earlier event. So while the tap is up to date, it uses the time at
 * which it got the record itself. For history it has only the timestamp.
 */
final class RecordTap implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RecordTap.class);
    private static final long POLL_MILLIS = 50;

    /** A record that is read later than this after it can have appeared was held up by the tap, and not on its way. */
    private static final long SLACK_MILLIS = 150;

    /** All logs together keep this many runs, of 64 bytes each, as long as each is left its least. */
    private static final int RUNS = 500_000;

    private static final int FEWEST_RUNS = 512;
    private static final int MOST_RUNS = 16_384;

    private final Map<PartitionId, PartitionLog> logs = new ConcurrentHashMap<>();
    private final Set<TopicPartition> upToDate = new HashSet<>();
    private final Thread thread = new Thread(this::run, "burstcast-group-records");
    private final Consumer<byte[], byte[]> consumer;
    private final long windowMillis;
    private volatile Set<PartitionId> wanted = Set.of();
    private Set<PartitionId> assigned = Set.of();
    private long emptyAt;
    private long checkedAt;

    RecordTap(Map<String, Object> client, long windowMillis) {
        this.windowMillis = windowMillis;
        Map<String, Object> config = BoundedConsumer.bystander(client);
        config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 200);
        consumer = new BoundedConsumer(config);
        thread.setDaemon(true);
        thread.start();
    }

    long windowMillis() {
        return windowMillis;
    }

    void follow(Set<PartitionId> partitions) {
        wanted = partitions;
    }

    /** The same log for as long as the partition is followed. */
    PartitionLog log(PartitionId partition) {
        return logs.computeIfAbsent(partition, key -> new PartitionLog(windowMillis, FEWEST_RUNS));
    }

    private void run() {
        String complaint = "";
        try (consumer) {
            while (!Thread.currentThread().isInterrupted()) {
                try {
                    reassign(wanted);
                    read();
                } catch (WakeupException | InterruptException e) {
                    return;
                } catch (KafkaException | IllegalStateException e) {
                    if (!complaint.equals(String.valueOf(e.getMessage()))) {
                        complaint = String.valueOf(e.getMessage());
                        LOG.warn("The topics of the consumer groups cannot be read for now: {}", complaint);
                    }
                    LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
                }
            }
        } catch (InterruptException e) {
            LOG.debug("Stopped reading the groups' topics");
        }
    }

    private void reassign(Set<PartitionId> next) {
        if (next.equals(assigned)) {
            return;
        }
        long from = Math.max(0, System.currentTimeMillis() - windowMillis);
        Map<TopicPartition, Long> added = new HashMap<>();
        next.stream()
                .filter(each -> !assigned.contains(each))
                .forEach(each -> added.put(GroupQueries.kafka(each), from));
        Duration patience = Duration.ofSeconds(5);
        // The ends come first, so that a record which is written between the two questions is not skipped.
        Map<TopicPartition, Long> starts = new HashMap<>(consumer.endOffsets(added.keySet(), patience));
        consumer.offsetsForTimes(added, patience).forEach((partition, first) -> {
            if (first != null) {
                starts.merge(partition, first.offset(), Math::min);
            }
        });
        consumer.assign(next.stream().map(GroupQueries::kafka).toList());
        upToDate.retainAll(consumer.assignment());
        starts.forEach((partition, offset) -> {
            consumer.seek(partition, offset);
            log(GroupQueries.id(partition)).readUpTo(offset, Long.MIN_VALUE);
        });
        assigned.stream().filter(each -> !next.contains(each)).forEach(logs::remove);
        next.forEach(each -> log(each).limitTo(Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, RUNS / next.size()))));
        assigned = next;
    }

    private void read() {
        if (assigned.isEmpty()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
            return;
        }
        long began = System.currentTimeMillis();
        ConsumerRecords<byte[], byte[]> records = consumer.poll(Duration.ofMillis(POLL_MILLIS));
        long now = System.currentTimeMillis();
        for (TopicPartition partition : records.partitions()) {
            PartitionLog log = log(GroupQueries.id(partition));
            boolean live = upToDate.contains(partition);
            for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
                long stamp = record.timestamp();
                log.add(record.offset(), Math.min(now, live ? Math.max(stamp, emptyAt) + SLACK_MILLIS : stamp));
            }
        }
        if (now - checkedAt >= POLL_MILLIS / 2) {
            checkedAt = now;
            noteEnds(began);
        }
    }

    private void noteEnds(long began) {
        boolean behind = false;
        for (TopicPartition partition : consumer.assignment()) {
            long lag = consumer.currentLag(partition).orElse(-1);
            behind |= lag > 0;
            if (lag == 0) {
                upToDate.add(partition);
                log(GroupQueries.id(partition)).readUpTo(0, began);
            } else if (lag < 0) {
                upToDate.remove(partition);
            }
        }
        // While any partition is behind, a fetch may be full, and the others' records may wait for that reason alone.
        emptyAt = behind ? emptyAt : began;
    }

    @Override
    public void close() {
        consumer.wakeup();
        thread.interrupt();
    }
}
