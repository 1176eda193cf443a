package io.burstcast.pipeline;

import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.clients.GuardedProducer;
import io.burstcast.pipeline.clients.GuardedProducer.Safeguards;
import io.burstcast.pipeline.config.KafkaSettings;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One topology running under exactly-once. A thread that fails is replaced, unless trying again cannot help. */
final class StreamsApp implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(StreamsApp.class);
    private static final int MAX_QUICK_FAILURES = 10;
    private static final Duration CALM = Duration.ofMinutes(2);

    /**
     * A rebalance waits this long for members that are gone, if a restarted coordinator has lost their session timers. Kafka's
     * default is five minutes. This outlasts a commit that blocks for its 60 s, and any other pause so long has already cost the
     * thread its transaction.
     */
    private static final int REBALANCE_TIMEOUT_MS = 70_000;

    private final String name;
    private final KafkaStreams streams;
    private final Predicate<String> watched;
    private final AtomicLong restored = new AtomicLong();
    private volatile @Nullable String death;
    private int failures;
    private long lastFailure = System.nanoTime();

    /** What differs between the topologies. */
    record Plan(
            String name,
            Topology topology,
            int threads,
            Duration commitInterval,
            Function<Map<String, Object>, Consumer<byte[], byte[]>> consumers) {}

    StreamsApp(Plan plan, KafkaSettings kafka, Properties client, DataDirectory directory, Safeguards safeguards) {
        name = plan.name;
        watched = safeguards.watched();
        String application = application(kafka, name);
        Properties config = new Properties();
        config.put(StreamsConfig.STATE_DIR_CONFIG, directory.resolve("streams").toString());
        config.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, plan.threads);
        config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, plan.commitInterval.toMillis());
        config.put(StreamsConfig.REPLICATION_FACTOR_CONFIG, Objects.requireNonNullElse(kafka.replication(), -1));
        config.put(StreamsConfig.POLL_MS_CONFIG, 50);
        // No task joins partitions by timestamp, so none has to wait for an empty one.
        config.put(StreamsConfig.MAX_TASK_IDLE_MS_CONFIG, StreamsConfig.MAX_TASK_IDLE_MS_DISABLED);
        config.put(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Long.MAX_VALUE);
        config.put(StreamsConfig.METADATA_MAX_AGE_CONFIG, 10_000);
        config.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000);
        // A broker takes one fetch at a time, so one that waits on idle partitions holds up those with a backlog.
        config.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100);
        config.put(ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG, REBALANCE_TIMEOUT_MS);
        config.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
        config.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1_000);
        config.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
        config.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        // Batches that overtake one refused by a leader not yet ready are refused in turn, as out of sequence.
        config.put(ProducerConfig.MAX_IN_FLIGHT_REQUESTS_PER_CONNECTION, 1);
        config.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 20_000);
        config.putAll(client);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, application);
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        config.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        config.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        streams = new KafkaStreams(
                plan.topology,
                config,
                new Clients(application + "-" + directory.identity(), plan.consumers, safeguards));
        streams.setUncaughtExceptionHandler(this::respond);
        streams.setGlobalStateRestoreListener(new RestoreCounter());
    }

    /** The name of a topology's consumer group, which also starts its transactional ids. */
    static String application(KafkaSettings kafka, String topology) {
        return kafka.prefix() + "-" + topology;
    }

    private final class RestoreCounter implements StateRestoreListener {
        @Override
        public void onRestoreStart(TopicPartition partition, String store, long from, long to) {}

        @Override
        public void onBatchRestored(TopicPartition partition, String store, long offset, long records) {
            restored.addAndGet(records);
        }

        @Override
        public void onRestoreEnd(TopicPartition partition, String store, long records) {}
    }

    private record Clients(
            String transactions,
            Function<Map<String, Object>, Consumer<byte[], byte[]>> consumers,
            Safeguards safeguards)
            implements KafkaClientSupplier {
        /**
         * With in-memory stores, Streams draws a new transactional id at each start. Keeping the old one fences a
         * crashed predecessor at once, where otherwise all readers would wait for its transaction to time out.
         */
        @Override
        public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
            Map<String, Object> stable = new HashMap<>(config);
            String drawn = String.valueOf(config.get(ProducerConfig.TRANSACTIONAL_ID_CONFIG));
            stable.put(ProducerConfig.TRANSACTIONAL_ID_CONFIG, transactions + drawn.substring(drawn.lastIndexOf('-')));
            return new GuardedProducer(stable, safeguards);
        }

        @Override
        public Admin getAdmin(Map<String, Object> config) {
            return Admin.create(config);
        }

        @Override
        public Consumer<byte[], byte[]> getConsumer(Map<String, Object> config) {
            return consumers.apply(config);
        }

        @Override
        public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
            return new BoundedConsumer(config);
        }

        @Override
        public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
            return new BoundedConsumer(config);
        }
    }

    private synchronized StreamThreadExceptionResponse respond(Throwable fault) {
        Throwable root = fault;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        String cause = Objects.requireNonNullElse(root.getMessage(), root.toString());
        failures = System.nanoTime() - lastFailure > CALM.toNanos() ? 1 : failures + 1;
        lastFailure = System.nanoTime();
        boolean ours = root.getStackTrace().length > 0
                && root.getStackTrace()[0].getClassName().startsWith("io.burstcast.");
        if (ours
                || root instanceof AuthenticationException
                || (root instanceof AuthorizationException && !isOfOthers(root))
                || failures > MAX_QUICK_FAILURES) {
            death = "the " + name + " topology has stopped: " + cause;
            if (!ours || !(root instanceof IllegalStateException)) {
                LOG.error("The {} topology cannot go on", name, fault);
            }
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        }
        LOG.warn("A thread of the {} topology failed, and a new one takes over: {}", name, cause);
        return StreamThreadExceptionResponse.REPLACE_THREAD;
    }

    /** Whether only topics were refused that the service can do without, such as a watched group's. */
    private boolean isOfOthers(Throwable refusal) {
        return refusal instanceof TopicAuthorizationException refused
                && !refused.unauthorizedTopics().isEmpty()
                && refused.unauthorizedTopics().stream().allMatch(watched);
    }

    void start() {
        streams.start();
    }

    String name() {
        return name;
    }

    boolean isRunning() {
        return streams.state() == KafkaStreams.State.RUNNING;
    }

    /** The records of state that have been restored so far. */
    long restored() {
        return restored.get();
    }

    /** Why the topology has stopped for good, if it has. */
    Optional<String> death() {
        boolean dead = streams.state() == KafkaStreams.State.ERROR;
        return Optional.ofNullable(death == null && dead ? "the " + name + " topology has stopped" : death);
    }

    /** Commits, and leaves the group so that another instance takes over at once. */
    @Override
    public void close() {
        streams.close(CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
                .withTimeout(Duration.ofSeconds(10)));
    }
}
