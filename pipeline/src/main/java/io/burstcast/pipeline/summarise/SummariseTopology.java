package io.burstcast.pipeline.summarise;

import io.burstcast.pipeline.clients.TopicConfigs;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.summarise.route.ReadPositions;
import io.burstcast.pipeline.summarise.route.Router;
import io.burstcast.pipeline.summarise.state.Summariser;
import io.burstcast.pipeline.summarise.task.CommitStore;
import io.burstcast.pipeline.summarise.task.FreshProcessor;
import io.burstcast.pipeline.summarise.task.OutputTopics;
import io.burstcast.pipeline.summarise.task.SummariserMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.TimestampExtractor;

/**
 * Input topics → {@link Router} → routed topic → {@link Summariser} → summaries and changes; both reject. Keys and values
 * are bytes throughout.
 */
public final class SummariseTopology {
    /** The settings of a compacted topic on the embedded broker. */
    public static final Map<String, String> COMPACTED = TopicConfigs.COMPACTED_SOON;

    /** The default would stop the thread at a record without a timestamp. */
    private static final TimestampExtractor ANY_TIMESTAMP = (record, before) -> Math.max(0, record.timestamp());

    @SuppressWarnings("removal") // Its only abstract method is the deprecated one.
    private static final StreamPartitioner<byte[], byte[]> AS_KEYED = (topic, key, value, partitions) ->
            Optional.of(Set.of(ByteBuffer.wrap(key).getInt()));

    private final Topology topology = new Topology();
    private final Settings settings;
    private final ReadPositions positions;
    private final SummariserMetrics vitals;
    private final int routedPartitions;

    /**
     * Builds the topology.
     *
     * @param inputs the partitions that exist now of the arrivals topic and the watched ones
     * @param steady whether all of those have been within reach for a while
     */
    public SummariseTopology(
            Settings settings,
            int routedPartitions,
            Supplier<Set<TopicPartition>> inputs,
            BooleanSupplier steady,
            MeterRegistry meters,
            Clock clock) {
        this(settings, routedPartitions, inputs, steady, () -> GroupInputs.NONE, meters, clock);
    }

    /** The same, where the inputs also include the topics that watched consumer groups read now. */
    public SummariseTopology(
            Settings settings,
            int routedPartitions,
            Supplier<Set<TopicPartition>> inputs,
            BooleanSupplier steady,
            Supplier<GroupInputs> groups,
            MeterRegistry meters,
            Clock clock) {
        this(settings, routedPartitions, inputs, steady, groups, Runnable::run, meters, clock);
    }

    /** The same, where the streams' pools are inferred by that executor, and not on the threads that count. */
    public SummariseTopology(
            Settings settings,
            int routedPartitions,
            Supplier<Set<TopicPartition>> inputs,
            BooleanSupplier steady,
            Supplier<GroupInputs> groups,
            Executor reviewer,
            MeterRegistry meters,
            Clock clock) {
        this.settings = settings;
        this.routedPartitions = routedPartitions;
        vitals = new SummariserMetrics(meters, settings.bounds(), clock);
        positions = new ReadPositions(settings, vitals, steady, groups);
        KafkaSettings kafka = settings.kafka();

        topology.addSource(AutoOffsetReset.earliest(), "routed", kafka.routed())
                .addProcessor(
                        Summariser.NAME,
                        FreshProcessor.of(() -> new Summariser(settings, inputs, streamsOf(groups), reviewer, vitals)),
                        "routed")
                .addStateStore(
                        CommitStore.builder(Summariser.STORE).withLoggingEnabled(TopicConfigs.compacted(kafka)),
                        Summariser.NAME);
        addSink(Summariser.NAME, OutputTopics.SUMMARIES, kafka.summaries());
        addSink(Summariser.NAME, OutputTopics.CHANGES, kafka.changes());
        addSink(Summariser.NAME, OutputTopics.REJECTED, kafka.rejected());

        topology.addSource(AutoOffsetReset.earliest(), ANY_TIMESTAMP, "arrivals", kafka.arrivals());
        addRouter("arrivals", false);
        if (!settings.watches().isEmpty() || !settings.groups().isEmpty()) {
            topology.addSource(
                    AutoOffsetReset.byDuration(settings.longestWindow()),
                    ANY_TIMESTAMP,
                    "watched",
                    settings.watchable());
            addRouter("watched", true);
        }
    }

    /** The groups whose streams belong to a task. */
    private IntFunction<Set<String>> streamsOf(Supplier<GroupInputs> groups) {
        return task -> groups.get().groups().stream()
                .filter(group -> partitionOf(group, routedPartitions) == task)
                .collect(Collectors.toSet());
    }

    private void addRouter(String source, boolean watching) {
        String name = Router.name(watching);
        topology.addProcessor(
                        name,
                        FreshProcessor.of(() -> new Router(settings, watching, routedPartitions, positions, vitals)),
                        source)
                .addStateStore(CommitStore.builder(name + "-hook").withLoggingDisabled(), name)
                .addSink(
                        OutputTopics.sinkName(name, OutputTopics.ROUTED),
                        settings.kafka().routed(),
                        AS_KEYED,
                        name);
        addSink(name, OutputTopics.REJECTED, settings.kafka().rejected());
    }

    private void addSink(String processor, String sink, String topic) {
        topology.addSink(OutputTopics.sinkName(processor, sink), topic, processor);
    }

    /** The partition that Kafka's Java producer gives a record keyed by the stream's name. */
    public static int partitionOf(String stream, int partitions) {
        return (Utils.murmur2(stream.getBytes(StandardCharsets.UTF_8)) & Integer.MAX_VALUE) % partitions;
    }

    /** To be run with {@link #consumer} as each stream thread's consumer. */
    public Topology topology() {
        return topology;
    }

    /** A consumer that lets the topology see when a partition has been read to its end. */
    public Consumer<byte[], byte[]> consumer(Map<String, Object> config) {
        return positions.consumer(config);
    }

    ReadPositions positions() {
        return positions;
    }
}
