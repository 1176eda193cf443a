package io.burstcast.pipeline;

import io.burstcast.model.Durations;
import io.burstcast.pipeline.clients.TopicConfigs;
import io.burstcast.pipeline.clients.TransactionGuard;
import io.burstcast.pipeline.config.KafkaSettings;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * The Kafka cluster, as far as topics go. Each failure is an {@link IllegalArgumentException} whose one line names the
 * likely cause and holds no secret.
 */
public final class Cluster implements AutoCloseable {
    private final KafkaSettings settings;
    private final Admin admin;

    private Cluster(KafkaSettings settings) {
        this.settings = settings;
        Properties config = clientConfig();
        int timeout = (int) settings.timeout().toMillis();
        config.put(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, timeout);
        config.put(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, timeout);
        try {
            admin = Admin.create(config);
        } catch (KafkaException | IllegalArgumentException e) {
            throw explained(e);
        }
    }

    /** Connects, and proves that the cluster answers and takes the credentials. */
    public static Cluster connect(KafkaSettings settings) {
        Cluster cluster = new Cluster(settings);
        try {
            cluster.await(cluster.admin.describeCluster().clusterId());
            return cluster;
        } catch (RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    /** What every client needs to reach the cluster. */
    public Properties clientConfig() {
        Properties config = new Properties();
        config.putAll(settings.properties());
        config.put(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, settings.address());
        return config;
    }

    /** Creates the arrivals topic if it is missing. */
    public void createArrivals() {
        create(List.of(topic(settings.arrivals(), settings.partitions(), expiring())));
    }

    /** Creates another topic with the same retention, if it is missing. */
    public void create(String name, int partitions) {
        create(List.of(topic(name, partitions, expiring())));
    }

    /** Whether anything was ever written to the arrivals topic. */
    public boolean hasArrivals() {
        return written(partitions(List.of(settings.arrivals()))) > 0;
    }

    /** The sum of the partitions' end offsets. It takes an answer from each one's leader. */
    long written(Set<TopicPartition> partitions) {
        Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
        partitions.forEach(partition -> ends.put(partition, OffsetSpec.latest()));
        return await(admin.listOffsets(ends).all()).values().stream()
                .mapToLong(end -> end.offset())
                .sum();
    }

    void createAll() {
        create(List.of(
                topic(settings.arrivals(), settings.partitions(), expiring()),
                topic(settings.routed(), settings.partitions(), expiring()),
                topic(settings.summaries(), settings.partitions(), TopicConfigs.compacted(settings)),
                topic(settings.predictions(), settings.partitions(), TopicConfigs.compacted(settings)),
                topic(settings.changes(), 1, TopicConfigs.expiring(settings, Duration.ofDays(30))),
                topic(settings.rejected(), 1, expiring())));
    }

    void createBookmarks() {
        create(List.of(topic(settings.bookmarks(), 1, TopicConfigs.compacted(settings))));
    }

    private Map<String, String> expiring() {
        return TopicConfigs.expiring(settings, settings.retention());
    }

    private NewTopic topic(String name, int partitions, Map<String, String> config) {
        Optional<Short> replication =
                Optional.ofNullable(settings.replication()).map(Integer::shortValue);
        return new NewTopic(name, Optional.of(partitions), replication).configs(config);
    }

    private void create(List<NewTopic> topics) {
        Set<String> existing = await(admin.listTopics().names());
        List<NewTopic> missing = topics.stream()
                .filter(topic -> !existing.contains(topic.name()))
                .toList();
        for (KafkaFuture<Void> created : admin.createTopics(missing).values().values()) {
            try {
                await(created);
            } catch (IllegalArgumentException e) {
                // Another instance may have been quicker.
                if (!(e.getCause() instanceof TopicExistsException)) {
                    throw e;
                }
            }
        }
        missing.forEach(topic -> awaitLeaders(topic.name()));
    }

    /**
     * A producer that starts before a new partition has its leader can get its first batches out of order, and then
     * retries until they expire.
     */
    private void awaitLeaders(String topic) {
        long deadline = System.nanoTime() + settings.timeout().toNanos();
        while (true) {
            try {
                written(partitions(List.of(topic)));
                return;
            } catch (IllegalArgumentException e) {
                if (!isUnknownTopic(e) || System.nanoTime() > deadline) {
                    throw e;
                }
                LockSupport.parkNanos(100_000_000);
            }
        }
    }

    int size(String topic) {
        return partitions(List.of(topic)).size();
    }

    /** The topics that match. */
    Set<String> topics(Predicate<String> wanted) {
        return await(admin.listTopics().names()).stream().filter(wanted).collect(Collectors.toUnmodifiableSet());
    }

    /** Every partition of those of the topics that still exist, and of the optional ones that may also be read. */
    Set<TopicPartition> remainingPartitions(Set<String> topics, Set<String> optional) {
        Set<String> all = new HashSet<>(topics);
        all.addAll(optional);
        Set<TopicPartition> found = new HashSet<>();
        admin.describeTopics(all, new DescribeTopicsOptions().includeAuthorizedOperations(true))
                .topicNameValues()
                .forEach((name, answer) -> {
                    try {
                        TopicDescription topic = await(answer);
                        if (topics.contains(name) || TopicConfigs.mayRead(topic)) {
                            topic.partitions().forEach(each -> found.add(new TopicPartition(name, each.partition())));
                        }
                    } catch (IllegalArgumentException e) {
                        if (!isUnknownTopic(e)
                                && (topics.contains(name) || !(e.getCause() instanceof AuthorizationException))) {
                            throw e;
                        }
                    }
                });
        return Set.copyOf(found);
    }

    /** Those of the topics that are known not to exist or to be closed to reading. Without an answer, none is. */
    Set<String> deleted(Set<String> topics) {
        try {
            Set<String> deleted = new HashSet<>(topics);
            remainingPartitions(Set.of(), topics).forEach(partition -> deleted.remove(partition.topic()));
            return deleted;
        } catch (IllegalArgumentException e) {
            return Set.of();
        }
    }

    /** Whether a failure of this class means that a topic does not exist. */
    static boolean isUnknownTopic(RuntimeException failure) {
        return failure.getCause() instanceof UnknownTopicOrPartitionException;
    }

    TransactionGuard guard(List<String> applications) {
        return new TransactionGuard(admin, clientConfig(), settings, applications);
    }

    private Set<TopicPartition> partitions(List<String> topics) {
        return await(admin.describeTopics(topics).allTopicNames()).values().stream()
                .flatMap(topic ->
                        topic.partitions().stream().map(each -> new TopicPartition(topic.name(), each.partition())))
                .collect(Collectors.toUnmodifiableSet());
    }

    private <T> T await(KafkaFuture<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw explained(Objects.requireNonNullElse(e.getCause(), e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for Kafka", e);
        }
    }

    /** A client's failure in one line. */
    public IllegalArgumentException explained(Throwable fault) {
        Throwable root = fault;
        while (root.getCause() != null && !(root instanceof AuthenticationException)) {
            root = root.getCause();
        }
        String detail = Objects.requireNonNullElse(root.getMessage(), root.toString());
        String place = "Kafka at " + settings.address();
        String line;
        if (fault instanceof TimeoutException) {
            line = "cannot reach " + place + ": no answer within "
                    + Durations.format(settings.timeout().toMillis() / 1e3)
                    + ". Check the address, the broker's advertised listeners and security.protocol";
        } else if (root instanceof AuthenticationException) {
            line = "authentication with " + place + " failed: " + detail
                    + (root.getCause() == null ? "" : " (" + root.getCause().getMessage() + ")");
        } else if (root instanceof AuthorizationException) {
            line = place + " denies access: " + detail + " See docs/operations.md for the ACLs needed";
        } else if (Arrays.stream(root.getStackTrace())
                .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"))) {
            // The parser's message quotes the word that it stumbled on, which may be the password.
            line = "kafka.properties.sasl.jaas.config cannot be parsed. Its form is:"
                    + " LoginModule required username=\"NAME\" password=\"SECRET\";";
        } else if (root instanceof ClassNotFoundException
                || detail.contains("could not be found")
                || detail.startsWith("No LoginModule found")) {
            line = "cannot use " + place + ": " + detail + " (name the jars of a plug-in in BURSTCAST_CLASSPATH)";
        } else {
            line = "cannot use " + place + ": " + detail;
        }
        return new IllegalArgumentException(line, fault);
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
