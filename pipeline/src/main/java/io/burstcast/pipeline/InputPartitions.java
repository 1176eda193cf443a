package io.burstcast.pipeline;

import io.burstcast.pipeline.clients.Timers;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.Watch;
import io.burstcast.pipeline.summarise.GroupInputs;
import java.util.Set;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The partitions of the arrivals topic and the watched ones, and whether their brokers answer. */
final class InputPartitions implements Supplier<Set<TopicPartition>>, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(InputPartitions.class);
    private static final int ROUNDS_PER_LISTING = 5;
    private static final long OUTAGE_NANOS = TimeUnit.SECONDS.toNanos(3);
    /** Producers get this long to deliver what they held back through an outage. */
    private static final long RECOVERY_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final ScheduledExecutorService timer = Timers.daemon("inputs");
    private final Cluster cluster;
    private final Supplier<GroupInputs> groups;
    private final Predicate<String> topics;
    private volatile Set<TopicPartition> partitions;
    private volatile boolean reachable = true;
    private volatile long answeredAt = System.nanoTime();
    private volatile long steadyFrom = answeredAt;
    private Set<String> names;
    private int round;

    @SuppressWarnings("FutureReturnValueIgnored") // refresh lets no exception out.
    InputPartitions(Cluster cluster, Settings settings, Supplier<GroupInputs> groups) {
        this.cluster = cluster;
        this.groups = groups;
        topics = settings.watched().asMatchPredicate().or(settings.kafka().arrivals()::equals);
        names = cluster.topics(topics);
        partitions = existing();
        for (Watch watch : settings.watches()) {
            if (partitions.stream()
                    .map(TopicPartition::topic)
                    .filter(settings.watched().asMatchPredicate())
                    .noneMatch(watch.topics().asMatchPredicate())) {
                LOG.warn(
                        "No topic to watch matches {} yet",
                        watch.topics().pattern().replaceAll("\\\\[QE]", ""));
            }
        }
        timer.scheduleWithFixedDelay(this::refresh, 0, 1, TimeUnit.SECONDS);
    }

    private void refresh() {
        try {
            // Listing every topic of a large cluster is dear, and asking after known ones is not.
            if (!reachable || ++round % ROUNDS_PER_LISTING == 0) {
                names = cluster.topics(topics);
            }
            update(existing());
            // A group's topic belongs to others, and its faults are that group's alone.
            cluster.written(partitions.stream()
                    .filter(partition -> names.contains(partition.topic()))
                    .collect(Collectors.toSet()));
            long now = System.nanoTime();
            steadyFrom = now - answeredAt > OUTAGE_NANOS ? now + RECOVERY_NANOS : steadyFrom;
            answeredAt = now;
            if (!reachable) {
                LOG.info("Kafka answers again");
            }
            reachable = true;
        } catch (RuntimeException e) {
            if (Cluster.isUnknownTopic(e)) {
                // It was deleted or created between the two questions, which the next round will show.
                return;
            }
            if (reachable && !timer.isShutdown()) {
                LOG.warn("{}", e.getMessage());
            }
            reachable = false;
        }
    }

    private Set<TopicPartition> existing() {
        return cluster.remainingPartitions(names, groups.get().topics());
    }

    private void update(Set<TopicPartition> found) {
        if (!found.equals(partitions)) {
            partitions.stream()
                    .filter(partition ->
                            partition.partition() == 0 && !found.contains(partition) && topics.test(partition.topic()))
                    .forEach(partition -> LOG.warn("Topic {} has been deleted. The others go on", partition.topic()));
            partitions = found;
        }
    }

    /** Whether the last look-up was answered. */
    boolean isReachable() {
        return reachable;
    }

    /** Whether every partition's leader answers, and has for some seconds. */
    boolean isSteady() {
        long now = System.nanoTime();
        return now - answeredAt <= OUTAGE_NANOS && now - steadyFrom >= 0;
    }

    @Override
    public Set<TopicPartition> get() {
        return partitions;
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
