package io.burstcast.pipeline.summarise.state;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.burstcast.fitting.Change;
import io.burstcast.fitting.pool.review.QueueObserver;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.Durations;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.StreamSettings;
import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.summarise.merge.Merger;
import io.burstcast.pipeline.summarise.merge.RecordSink;
import io.burstcast.pipeline.summarise.task.CommitStore;
import io.burstcast.pipeline.summarise.task.OutputTopics;
import io.burstcast.pipeline.summarise.task.Rejections;
import io.burstcast.pipeline.summarise.task.SummariserMetrics;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Owns the streams of one partition. It feeds them their arrivals, publishes a reading of each once per step of the wall
 * clock, and forgets those that have gone silent. Silence is measured up to where the input has been read, so a backlog
 * looks like lag and never like silence.
 */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
public final class Summariser implements Processor<byte[], byte[], byte[], byte[]> {
    public static final String NAME = "summarise";
    public static final String STORE = "streams";

    private static final Logger LOG = LoggerFactory.getLogger(Summariser.class);
    private static final Duration TICK = Duration.ofMillis(100);
    private static final int FULL_BUFFERS_PER_TASK = 20;

    private final Map<String, StreamState> streams = new HashMap<>();
    private final Set<StreamState> unsaved = new LinkedHashSet<>();
    private final Set<StreamState> fed = new LinkedHashSet<>();
    private final Settings settings;
    private final SummariserMetrics vitals;
    private final Merger merger;
    private final IntFunction<Set<String>> groupsOf;
    private final RetiredStreams retired;
    private final Executor reviewer;
    private ProcessorContext<byte[], byte[]> context;
    private OutputTopics outputs;
    private CommitStore store;
    private @Nullable Cancellable ticks;
    private int revision;
    private long startedAt;
    private long buffered;

    /** The value on the changes topic. */
    public record Announcement(
            int version, String stream, @JsonUnwrapped Change change) {}

    /** The function gives the watched consumer groups whose streams belong to a task. The executor infers the streams' pools. */
    public Summariser(
            Settings settings,
            Supplier<Set<TopicPartition>> inputs,
            IntFunction<Set<String>> groupsOf,
            Executor reviewer,
            SummariserMetrics vitals) {
        this.reviewer = reviewer;
        this.groupsOf = groupsOf;
        this.settings = settings;
        this.vitals = vitals;
        merger = new Merger(inputs, settings.bounds().heldBytes(), this::recipient);
        retired = new RetiredStreams(settings.bounds().streams());
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        this.context = context;
        outputs = new OutputTopics(context, NAME, vitals);
        store = context.getStateStore(STORE);
        startedAt = context.currentSystemTimeMs();
        restore();
        store.beforeCommit(context, this::save);
        ticks = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::tick);
    }

    private void restore() {
        Map<String, SortedMap<Long, byte[]>> parts = new HashMap<>();
        store.forEach((bytes, value) -> {
            Unpacker key = new Unpacker(bytes);
            switch (ArrivalCodec.size(key)) {
                case Merger.KEY -> merger.restore(bytes, value);
                case RetiredStreams.KEY -> retired.restore(ArrivalCodec.text(key), value);
                case StreamState.KEY ->
                    parts.computeIfAbsent(ArrivalCodec.text(key), name -> new TreeMap<>())
                            .put(key.signed(), value);
                default -> throw new IllegalStateException("the stored state holds entries of a newer format version");
            }
        });
        revision = settings.revision();
        parts.forEach((name, own) -> adopt(
                StreamState.restore(name, settingsOf(name), settings.bounds(), refusals(name), own, startedAt),
                startedAt));
        vitals.addStreams(parts.size());
    }

    private void adopt(StreamState state, long now) {
        streams.put(state.name, state);
        state.restartedNow().ifPresent(why -> {
            unsaved.add(state);
            if (vitals.mayLog(why, now)) {
                LOG.warn("Stream {}, and any other like it: {}", state.name, why);
            }
        });
    }

    /** Every stream is published again at once, since even one whose state is the same may have another target. */
    private void followReload(long now) {
        revision = settings.revision();
        announce();
        for (StreamState state : List.copyOf(streams.values())) {
            StreamSettings wanted = settingsOf(state.name);
            state.due = now;
            if (!wanted.tracker().equals(state.settings.tracker())
                    || !wanted.grace().equals(state.settings.grace())) {
                unsaved.remove(state);
                adopt(state.under(wanted, settings.bounds(), refusals(state.name), store, now), now);
            }
        }
    }

    private void save() {
        merger.save(store);
        unsaved.forEach(state -> state.save(store));
        unsaved.clear();
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        if (merger.add(record.value(), context.recordMetadata().orElseThrow().offset(), record.timestamp())) {
            cutShort("An input partition is so far behind that limits.held is reached: the others go on without it");
        }
        announce();
    }

    private void announce() {
        for (StreamState state : fed) {
            for (Change change : state.drainChanges()) {
                outputs.publish(OutputTopics.CHANGES, state.name, Json.write(new Announcement(1, state.name, change)));
            }
            if (state.overflowed()) {
                cutShort("A stream has reached limits.buffered, so its grace period is shorter than configured");
            }
        }
        unsaved.addAll(fed);
        fed.clear();
    }

    private void cutShort(String message) {
        vitals.forcedReleases.increment();
        if (vitals.mayLog(message, context.currentSystemTimeMs())) {
            LOG.warn(message);
        }
    }

    private RecordSink recipient(String name, long stamp) {
        StreamState state = streams.get(name);
        if (state == null) {
            if (!vitals.admitStream()) {
                String detail = "a new stream, past limits.streams ("
                        + settings.bounds().streams() + ")";
                return (time, service, count, source, offset) ->
                        outputs.reject(Rejections.of(Rejections.TOO_MANY_STREAMS, detail, name, time, source, offset));
            }
            state = start(name);
        }
        state.expect(Math.max(stamp, merger.completeUntil()));
        fed.add(state);
        return state;
    }

    private StreamState start(String name) {
        StreamState state =
                StreamState.start(name, settingsOf(name), settings.bounds(), refusals(name), retired.take(name, store));
        streams.put(name, state);
        return state;
    }

    /** A group's consumers are not known here, so its stream has no shadow queue, whose waits would be those of another pool. */
    private StreamSettings settingsOf(String name) {
        StreamSettings own = settings.stream(name);
        return groupsOf.apply(context.taskId().partition()).contains(name) ? own.withoutService() : own;
    }

    private Watermark.Refusals refusals(String stream) {
        return (reason, time, by, source, offset) -> {
            String detail = Durations.format(by / 1e9)
                    + (reason.equals(Rejections.LATE)
                            ? " older than the newest arrival of its stream"
                            : " ahead of the records around it");
            outputs.reject(Rejections.of(reason, detail, stream, time, source, offset));
        };
    }

    private void tick(long now) {
        if (revision != settings.revision()) {
            followReload(now);
        }
        merger.resume();
        announce();
        long asOf = merger.completeUntil();
        // A group has a lag to report even when no record comes, so its stream exists for as long as it is watched.
        Set<String> groups = groupsOf.apply(context.taskId().partition());
        for (String group : groups) {
            if (asOf > 0 && !streams.containsKey(group) && vitals.admitStream()) {
                start(group).silentSince(asOf);
            }
        }
        long allowance = (long) FULL_BUFFERS_PER_TASK * settings.bounds().buffered();
        int share = buffered > allowance ? (int) (allowance / Math.max(1, streams.size())) : Integer.MAX_VALUE;
        buffered = 0;
        for (Iterator<StreamState> all = streams.values().iterator(); all.hasNext(); ) {
            StreamState state = all.next();
            if (state.waiting() > share) {
                state.shrinkTo(share);
                fed.add(state);
                unsaved.add(state);
            }
            buffered += state.waiting();
            review(state, now - asOf > QueueObserver.REVIEW_MILLIS, now);
            if (asOf > 0 && now >= state.due) {
                if (!groups.contains(state.name)
                        && state.hasExpired(asOf, settings.bounds().expiry())) {
                    all.remove();
                    expire(state, now);
                } else {
                    publish(state, asOf, now);
                }
            }
        }
        retired.prune(now, store);
        vitals.loads.put(
                context.taskId(),
                new SummariserMetrics.Load(
                        asOf > 0 ? asOf : startedAt,
                        merger.heldBytes(),
                        buffered,
                        merger.slowest(),
                        merger.slowestProgress()));
    }

    private void review(StreamState state, boolean behind, long now) {
        try {
            if (state.review(reviewer, behind, now)) {
                unsaved.add(state);
            }
        } catch (CompletionException e) {
            if (vitals.mayLog("review", now)) {
                LOG.warn(
                        "The pool of stream {} could not be inferred this time. Its counting goes on",
                        state.name,
                        e.getCause());
            }
        }
    }

    private void publish(StreamState state, long asOf, long now) {
        outputs.publish(
                OutputTopics.SUMMARIES, state.name, state.read(asOf, now).toBytes());
        // Each stream has its own place in the step, which spreads the fitting evenly over it.
        long step = state.settings.step().toMillis();
        long place = (state.name.hashCode() * 0x9E3779B97F4A7C15L) >>> 16;
        state.due = now + step - Math.floorMod(now - place, step);
    }

    private void expire(StreamState state, long now) {
        retired.add(state.name, state.retire(), now, store);

        state.delete(store);
        unsaved.remove(state);
        fed.remove(state);
        vitals.addStreams(-1);
        outputs.publish(OutputTopics.SUMMARIES, state.name, null);
    }

    @Override
    public void close() {
        vitals.addStreams(-streams.size());
        streams.clear();
        if (ticks != null) {
            ticks.cancel();
            vitals.loads.remove(context.taskId());
        }
    }
}
