package io.burstcast.pipeline.clients;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * A stream thread's producer. At its start, and after a commit that may have met a broker's restart, it begins no
 * transaction until every partition has the last one's marker. The next marker would otherwise decide for both.
 *
 * <p>After an abort, or a transactional call that timed out, it acts as a producer that has been fenced. Streams then
 * drops all of the thread's tasks and starts a new producer. Left to itself, Streams aborts for the sake of one task and
 * lets the others go on, though their records went with it. After a timeout, it sends a record that is queued but never
 * leaves, so that the next flush waits for ever.
 *
 * <p>It also leaves out the offsets of a watched topic that has been deleted. Kafka's producer would retry those for
 * ever, and with them the commit of every other stream. If the topic goes just after it was looked for, the producer gives up as if fenced.
 */
public final class GuardedProducer extends KafkaProducer<byte[], byte[]> {
    /** A commit and its markers take milliseconds, and a broker's restart longer than this. */
    private static final Duration SLOW_COMMIT = Duration.ofSeconds(1);

    private static final ScheduledExecutorService WATCH = Timers.daemon("commits");

    private final Map<TopicPartition, OffsetAndMetadata> committed = new HashMap<>();
    private final Map<TopicPartition, OffsetAndMetadata> pending = new HashMap<>();
    private final String transactionalId;
    private final Safeguards safeguards;
    private boolean unchecked;
    private volatile boolean abandoned;

    /**
     * What the producers of one instance share.
     *
     * @param watched tells the topics that their owners may delete at any time
     * @param deleted gives those of some topics that do not exist now
     */
    public record Safeguards(
            TransactionGuard transactions, Predicate<String> watched, UnaryOperator<Set<String>> deleted) {}

    public GuardedProducer(Map<String, Object> config, Safeguards safeguards) {
        super(config, new ByteArraySerializer(), new ByteArraySerializer());
        transactionalId = String.valueOf(config.get(ProducerConfig.TRANSACTIONAL_ID_CONFIG));
        this.safeguards = safeguards;
    }

    /** Looks first, since this call makes the coordinator forget how the last transaction ended, and aborts an open one. */
    @Override
    public void initTransactions() {
        safeguards.transactions.awaitSafe(transactionalId);
        super.initTransactions();
        unchecked = true;
    }

    @Override
    public void beginTransaction() {
        requireUsable();
        if (unchecked) {
            safeguards.transactions.awaitSafe(transactionalId);
            unchecked = false;
        }
        pending.clear();
        super.beginTransaction();
    }

    @Override
    public void abortTransaction() {
        try {
            abandonOnTimeout(super::abortTransaction);
        } finally {
            abandoned = true;
        }
    }

    /**
     * A watched partition that has not moved is not committed again. That keeps an old offset from landing on a topic
     * that has been created anew, and spares an idle topic the question whether it exists.
     */
    @Override
    public void sendOffsetsToTransaction(Map<TopicPartition, OffsetAndMetadata> offsets, ConsumerGroupMetadata group) {
        Map<TopicPartition, OffsetAndMetadata> wanted = new HashMap<>();
        offsets.forEach((partition, offset) -> {
            if (!safeguards.watched.test(partition.topic())) {
                wanted.put(partition, offset);
            } else if (!offset.equals(committed.get(partition))) {
                wanted.put(partition, offset);
                pending.put(partition, offset);
            }
        });
        Set<String> topics =
                pending.keySet().stream().map(TopicPartition::topic).collect(Collectors.toCollection(HashSet::new));
        Set<String> deleted = topics.isEmpty() ? Set.of() : safeguards.deleted.apply(topics);
        wanted.keySet().removeIf(partition -> deleted.contains(partition.topic()));
        topics.removeAll(deleted);
        TopicWatch watch = new TopicWatch(topics);
        try (watch) {
            abandonOnTimeout(() -> super.sendOffsetsToTransaction(wanted, group));
        } catch (InterruptException e) {
            throw abandoned ? fenced() : e;
        }
    }

    /** Interrupts the thread that opened it once one of some topics has gone, since not even closing the producer ends its wait. */
    private final class TopicWatch implements AutoCloseable {
        private final Thread waiting = Thread.currentThread();
        private final Future<?> looks;
        private boolean over;

        TopicWatch(Set<String> topics) {
            looks = WATCH.scheduleWithFixedDelay(
                    () -> {
                        if (!topics.isEmpty()
                                && !safeguards.deleted.apply(topics).isEmpty()) {
                            giveUp();
                        }
                    },
                    SLOW_COMMIT.toMillis(),
                    SLOW_COMMIT.toMillis(),
                    TimeUnit.MILLISECONDS);
        }

        private synchronized void giveUp() {
            if (!over) {
                abandoned = true;
                waiting.interrupt();
            }
        }

        @Override
        public synchronized void close() {
            over = true;
            looks.cancel(false);
            if (abandoned) {
                Thread.interrupted();
            }
        }
    }

    @Override
    public void commitTransaction() {
        long start = System.nanoTime();
        abandonOnTimeout(super::commitTransaction);
        unchecked = !safeguards.transactions.isMarked(transactionalId, start + SLOW_COMMIT.toNanos());
        committed.putAll(pending);
    }

    @Override
    public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record, Callback callback) {
        if (abandoned) {
            // Streams looks for the fencing in the cause, which is where Kafka's producer puts it.
            throw new KafkaException(fenced());
        }
        return super.send(record, callback);
    }

    @Override
    public void flush() {
        if (!abandoned) {
            super.flush();
        }
    }

    @Override
    public void close() {
        if (abandoned) {
            super.close(Duration.ZERO);
        } else {
            super.close();
        }
    }

    private void abandonOnTimeout(Runnable call) {
        requireUsable();
        try {
            call.run();
        } catch (TimeoutException e) {
            abandoned = true;
            throw fenced();
        }
    }

    private void requireUsable() {
        if (abandoned) {
            throw fenced();
        }
    }

    private static ProducerFencedException fenced() {
        return new ProducerFencedException("a transaction was aborted or timed out, so this producer must be replaced");
    }
}
