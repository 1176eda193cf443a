package io.burstcast.pipeline.summarise.route;

import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.spans.SpanRecords;
import io.burstcast.model.Durations;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.Watch;
import io.burstcast.pipeline.summarise.GroupInputs;
import io.burstcast.pipeline.summarise.SummariseTopology;
import io.burstcast.pipeline.summarise.task.CommitStore;
import io.burstcast.pipeline.summarise.task.OutputTopics;
import io.burstcast.pipeline.summarise.task.Rejections;
import io.burstcast.pipeline.summarise.task.SummariserMetrics;
import io.burstcast.pipeline.summarise.wire.BatchWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads input records and sends their arrivals, in batches, to the task that owns each stream. Producers disagree on how
 * to hash a key, and a record may name its stream only in its value, so no stream can be trusted to lie in one partition.
 */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
public final class Router implements Processor<byte[], byte[], byte[], byte[]> {
    private static final Logger LOG = LoggerFactory.getLogger(Router.class);
    private static final Duration TICK = Duration.ofMillis(200);

    private final Map<TopicPartition, Input> inputs = new HashMap<>();
    private final Settings settings;
    private final boolean watching;
    private final int targets;
    private final ReadPositions positions;
    private final SummariserMetrics vitals;
    private final RecordReader reader;
    private final long toleranceNanos;
    private ProcessorContext<byte[], byte[]> context;
    private OutputTopics outputs;
    private @Nullable Cancellable ticks;
    private long read;

    /** One input partition, with a batch under way for each target. */
    private final class Input {
        final TopicPartition source;
        final PartitionProgress progress =
                new PartitionProgress(settings.bounds().transaction().toMillis());
        final Map<String, BatchWriter.Lane> lanes = new HashMap<>();
        final BatchWriter[] batches = new BatchWriter[targets];
        boolean observed;

        Input(TopicPartition source) {
            this.source = source;
            Arrays.setAll(batches, target -> new BatchWriter());
        }

        BatchWriter.Lane lane(String stream) {
            BatchWriter.Lane lane = lanes.get(stream);
            if (lane == null) {
                lane = batches[SummariseTopology.partitionOf(stream, targets)].open(stream);
                lanes.put(stream, lane);
            }
            return lane;
        }

        /** Every target hears from every input each time, if only how far it has been read. */
        void flush() {
            if (lanes.isEmpty() && !observed) {
                return;
            }
            observed = false;
            for (int target = 0; target < targets; target++) {
                outputs.route(target, batches[target].finish(source, progress.millis()));
                batches[target] = new BatchWriter();
            }
            lanes.clear();
            positions.pacing.reported(source);
        }
    }

    public Router(Settings settings, boolean watching, int targets, ReadPositions positions, SummariserMetrics vitals) {
        this.settings = settings;
        this.watching = watching;
        this.targets = targets;
        this.positions = positions;
        this.vitals = vitals;
        reader = new RecordReader(settings);
        toleranceNanos = settings.bounds().future().toNanos();
    }

    public static String name(boolean watching) {
        return watching ? "watch" : "read";
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        this.context = context;
        outputs = new OutputTopics(context, name(watching), vitals);
        // What an earlier owner of this task had fetched says nothing of what this one will be given.
        positions.forEach((partition, position) -> {
            if (isMine(partition)) {
                positions.forget(partition, position);
            }
        });
        context.<CommitStore>getStateStore(name(watching) + "-hook")
                .beforeCommit(context, () -> inputs.values().forEach(Input::flush));
        ticks = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::observe);
    }

    private boolean isMine(TopicPartition partition) {
        return partition.partition() == context.taskId().partition()
                && (watching
                        ? settings.watchable().matcher(partition.topic()).matches()
                        : partition.topic().equals(settings.kafka().arrivals()));
    }

    /** A partition whose position is unknown, or that is gone, makes no report, so the mergers' wait for it can end. */
    private void observe(long now) {
        Set<TopicPartition> silent = new HashSet<>(inputs.keySet());
        positions.forEach((partition, position) -> {
            if (inputs.containsKey(partition) || isMine(partition)) {
                Input input = inputs.computeIfAbsent(partition, Input::new);
                if (input.progress.observe(position, now, positions.isSteady())) {
                    silent.remove(partition);
                    report(input, now);
                }
            }
        });
        silent.forEach(this::withdraw);
        vitals.read.increment((double) read);
        read = 0;
    }

    private void report(Input input, long now) {
        PartitionProgress progress = input.progress;
        input.observed = true;
        positions.pacing.advance(input.source, progress.millis(), 0);
        vitals.backlogs.put(input.source, new SummariserMetrics.Backlog(progress.lag(), progress.heldBack()));
        if (progress.isOverdue() && vitals.mayLog("transaction " + input.source, now)) {
            LOG.warn(
                    "A transaction on topic {} partition {} has been open for longer than limits.transaction, so the"
                            + " other partitions go on and its records may turn out late. If no producer is at work on"
                            + " it, find it with kafka-transactions.sh find-hanging and abort it",
                    input.source.topic(),
                    input.source.partition());
        }
    }

    private void withdraw(TopicPartition partition) {
        positions.pacing.forget(partition);
        vitals.backlogs.remove(partition);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        RecordMetadata origin = context.recordMetadata().orElseThrow();
        Input input = inputs.computeIfAbsent(new TopicPartition(origin.topic(), origin.partition()), Input::new);
        long now = context.currentSystemTimeMs();
        List<ConsumerRecord<byte[], byte[]>> bundle = PollBundle.unpack(record, origin);
        Watch watch = watching ? reader.watchOf(input.source) : null;
        List<GroupInputs.Reader> groups = positions.groups.get().readers().getOrDefault(origin.topic(), List.of());
        for (ConsumerRecord<byte[], byte[]> each : bundle) {
            if (input.progress.rewindsAt(each.timestamp(), now)) {
                // The stamps within a batch never fall.
                input.flush();
            }
            long stamp = input.progress.read(each.offset(), each.timestamp(), now);
            read++;
            try {
                if (watching) {
                    routeWatched(each, watch, groups, input, stamp, now);
                } else {
                    reader.readValue(each);
                    send(each, input, stamp, now);
                }
            } catch (BadRecordException fault) {
                String stream = watching ? null : reader.nameOf(each.key());
                byte[] value = watching ? null : each.value();
                outputs.reject(Rejections.unreadable(fault, stream, input.source, each.offset(), value));
            }
        }
        positions.pacing.advance(input.source, input.progress.millis(), bundle.size());
    }

    private void routeWatched(
            ConsumerRecord<byte[], byte[]> record,
            @Nullable Watch watch,
            List<GroupInputs.Reader> groups,
            Input input,
            long stamp,
            long now)
            throws BadRecordException {
        Watch.Spans spans = watch == null ? null : watch.spans();
        String counted = null;
        if (watch != null && spans == null) {
            reader.readWatched(record, input.source, watch);
            counted = reader.stream;
            send(record, input, stamp, now);
        }
        for (GroupInputs.Reader group : groups) {
            // A group is often named after its topic, and the two are then one stream.
            if (stamp >= group.since() && !group.group().equals(counted)) {
                reader.readStamp(record);
                reader.stream = group.group();
                send(record, input, stamp, now);
            }
        }
        if (spans != null) {
            routeSpans(
                    new SpanRecords(
                            spans.attribute(),
                            spans.sampling(),
                            settings.mapping().traits().by()),
                    record,
                    input,
                    stamp,
                    now);
        }
    }

    private void routeSpans(SpanRecords spans, ConsumerRecord<byte[], byte[]> record, Input input, long stamp, long now)
            throws BadRecordException {
        for (SpanRecords.Request span : spans.read(
                record.value(),
                fault -> outputs.reject(Rejections.unreadable(fault, null, input.source, record.offset(), null)))) {
            if (span.sampled() && vitals.isFirstMention("sampling on " + record.topic())) {
                LOG.warn(
                        "Spans on topic {} are sampled. The others are put back by estimate, so waits are approximate",
                        record.topic());
            }
            reader.take(span);
            send(record, input, stamp, now);
        }
    }

    private void send(ConsumerRecord<byte[], byte[]> record, Input input, long stamp, long now) {
        long ahead = reader.time - now * 1_000_000;
        if (ahead > toleranceNanos) {
            String detail = "dated " + Durations.format(ahead / 1e9) + " ahead of the service's clock";
            outputs.reject(Rejections.of(
                    Rejections.FUTURE, detail, reader.stream, reader.time, input.source, record.offset()));
        } else if (reader.addTo(input.lane(reader.stream), stamp, record.offset())) {
            input.flush();
        }
    }

    @Override
    public void close() {
        if (ticks != null) {
            ticks.cancel();
        }
        inputs.keySet().forEach(this::withdraw);
    }
}
