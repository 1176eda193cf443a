package io.burstcast.pipeline.summarise.route;

import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.summarise.route.ReadPositions.Position;
import io.burstcast.pipeline.summarise.task.SummariserMetrics;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A stream thread's consumer. It publishes its {@link ReadPositions}, obeys the {@link ReadPacing}, and bundles polls. */
final class InputConsumer extends BoundedConsumer {
    private static final Logger LOG = LoggerFactory.getLogger(InputConsumer.class);
    /** Each refresh costs two small requests, and a quiet partition holds the others back for this much longer. */
    private static final long REFRESH_NANOS = Duration.ofMillis(200).toNanos();

    private final Map<TopicPartition, Position> published = new HashMap<>();
    /** Paused for the poll under way, and not by Streams. */
    private final Set<TopicPartition> resting = new HashSet<>();

    private final ReadPositions positions;
    private final SummariserMetrics vitals;
    private final Predicate<String> inputs;
    private final Predicate<String> watched;
    private final EndOffsets ends;
    private final String always;
    private @Nullable ConsumerRebalanceListener listener;
    private Set<String> groupTopics = Set.of();
    private long refreshed = System.nanoTime();

    InputConsumer(Map<String, Object> config, Settings settings, ReadPositions positions, SummariserMetrics vitals) {
        super(config);
        this.positions = positions;
        this.vitals = vitals;
        inputs = Predicate.not(settings.kafka().routed()::equals);
        watched = settings.watchable().asMatchPredicate();
        always = Pattern.quote(settings.kafka().routed()) + "|"
                + Pattern.quote(settings.kafka().arrivals()) + "|(?:" + settings.watched() + ")";
        ends = new EndOffsets(config);
    }

    /**
     * A topology's sources are fixed, so where groups are watched its pattern matches any topic. The consumer narrows that to the
     * topics that are wanted now, and Streams makes tasks only for those.
     */
    @Override
    public void subscribe(Pattern pattern, ConsumerRebalanceListener rebalances) {
        subscribeToWanted(rebalances);
    }

    private void subscribeToWanted(ConsumerRebalanceListener rebalances) {
        listener = rebalances;
        groupTopics = positions.groups.get().topics();
        super.subscribe(
                Pattern.compile(
                        Stream.concat(Stream.of(always), groupTopics.stream().map(Pattern::quote))
                                .collect(Collectors.joining("|"))),
                rebalances);
    }

    @Override
    public void unsubscribe() {
        listener = null;
        super.unsubscribe();
    }

    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        // Asking for a position can throw, so it comes first: afterwards it would lose the records just fetched.
        if (System.nanoTime() - refreshed > REFRESH_NANOS) {
            refreshed = System.nanoTime();
            refresh();
        }
        ConsumerRecords<byte[], byte[]> records = fetch(timeout);
        for (TopicPartition partition : records.partitions()) {
            if (inputs.test(partition.topic())) {
                List<ConsumerRecord<byte[], byte[]>> fetched = records.records(partition);
                ConsumerRecord<byte[], byte[]> last = fetched.get(fetched.size() - 1);
                OffsetAndMetadata next = records.nextOffsets().get(partition);
                publish(partition, last.offset(), next == null ? last.offset() + 1 : next.offset());
                warnOfAppendTime(last);
            }
        }
        return PollBundle.pack(records, inputs);
    }

    private ConsumerRecords<byte[], byte[]> fetch(Duration timeout) {
        resting.addAll(positions.pacing.tooFarAhead());
        if (!resting.isEmpty()) {
            resting.retainAll(assignment());
            resting.removeAll(paused());
            super.pause(resting);
        }
        try {
            return super.poll(timeout);
        } catch (OffsetOutOfRangeException e) {
            vitals.inputGaps.increment(e.partitions().size());
            LOG.warn(
                    "Records of {} were deleted before they were read, by retention or with their topic, so arrivals"
                            + " may be missing",
                    e.partitions());
            throw e;
        } catch (TopicAuthorizationException e) {
            if (e.unauthorizedTopics().stream().anyMatch(topic -> topic.matches(always))) {
                throw e;
            }
            // The right to read a group's topic was withdrawn. The next survey of the groups takes the topic away.
            return ConsumerRecords.empty();
        } finally {
            if (!resting.isEmpty()) {
                resting.retainAll(assignment());
                resume(resting);
                resting.clear();
            }
        }
    }

    /** A rebalance runs inside a poll, and what Streams pauses then must stay paused after it. */
    @Override
    public void pause(Collection<TopicPartition> partitions) {
        partitions.forEach(resting::remove);
        super.pause(partitions);
    }

    private void refresh() {
        if (listener != null && !groupTopics.equals(positions.groups.get().topics())) {
            subscribeToWanted(listener);
        }
        Set<TopicPartition> paused = paused();
        Set<TopicPartition> reading = assignment().stream()
                .filter(partition -> inputs.test(partition.topic()))
                .collect(Collectors.toSet());
        published.forEach((partition, position) -> {
            if (!reading.contains(partition)) {
                positions.forget(partition, position);
            }
        });
        published.keySet().retainAll(reading);
        for (TopicPartition partition : reading) {
            if (!paused.contains(partition)) {
                publish(partition, positions.lastFetched(partition), knownPosition(partition));
            }
        }
        ends.refresh(reading);
    }

    /** Gives -1 while the position is being looked up, or checked with a new leader, and never waits for that. */
    private long knownPosition(TopicPartition partition) {
        try {
            return currentLag(partition).isPresent() ? position(partition, Duration.ZERO) : -1;
        } catch (TimeoutException e) {
            return -1;
        }
    }

    private void publish(TopicPartition partition, long lastFetched, long next) {
        Position position = new Position(lastFetched, next, ends.of(partition));
        published.put(partition, position);
        positions.update(partition, position);
    }

    private void warnOfAppendTime(ConsumerRecord<?, ?> record) {
        if (record.timestampType() == TimestampType.LOG_APPEND_TIME
                && watched.test(record.topic())
                && vitals.isFirstMention("append time of " + record.topic())) {
            LOG.warn(
                    "Topic {} carries the broker's append time, so records that a producer batches look simultaneous."
                            + " That is how a consumer sees them, but not how the requests behind them arrived",
                    record.topic());
        }
    }

    @Override
    public void close(CloseOptions options) {
        try (ends) {
            super.close(options);
        }
    }

    @Override
    public void close() {
        try (ends) {
            super.close();
        }
    }
}
