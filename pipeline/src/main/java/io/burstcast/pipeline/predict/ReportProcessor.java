package io.burstcast.pipeline.predict;

import io.burstcast.fitting.timeline.Slot;
import io.burstcast.pipeline.summarise.Reading;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/**
 * Hands readings to the fit pool and publishes what comes back. It stores nothing: every stream is published again each
 * step, so a reading that a crash catches unfitted is only overtaken by the next.
 */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
final class ReportProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    private static final Duration TICK = Duration.ofMillis(50);

    private final Map<String, Stream> streams = new HashMap<>();
    private final Queue<Done> finished = new ConcurrentLinkedQueue<>();
    private final FitPool pool;
    private final Function<String, Reporter> reporters;
    private final Ownership ownership;
    private final Board board;
    private ProcessorContext<byte[], byte[]> context;
    private @Nullable Cancellable ticks;
    private boolean holding;

    private final class Stream {
        final FitPool.Slot slot;
        final byte[] key;
        boolean expired;

        @Nullable
        Reading held;

        Stream(String name, byte[] key) {
            this.key = key;
            slot = pool.new Slot(reporters.apply(name), report -> finished.add(new Done(this, report)));
        }

        void release() {
            if (held != null) {
                slot.offer(held);
                held = null;
            }
        }
    }

    private record Done(Stream stream, EncodedReport report) {}

    ReportProcessor(FitPool pool, Function<String, Reporter> reporters, Ownership ownership, Board board) {
        this.board = board;
        this.pool = pool;
        this.reporters = reporters;
        this.ownership = ownership;
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        this.context = context;
        holding = board.isLoading();
        ownership.claim(this, context.taskId().partition());
        ticks = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, now -> {
            if (holding && !board.isLoading()) {
                holding = false;
                streams.values().forEach(Stream::release);
            }
            for (Done done = finished.poll(); done != null; done = finished.poll()) {
                if (!done.stream.expired) {
                    board.expect(done.report);
                    publish(done.stream.key, done.report.json());
                }
            }
        });
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        String name = new String(record.key(), StandardCharsets.UTF_8);
        if (record.value() != null) {
            Stream stream = streams.computeIfAbsent(name, key -> new Stream(name, record.key()));
            stream.held = Reading.fromBytes(record.value());
            if (!holding) {
                stream.release();
            }
            return;
        }
        Stream gone = streams.remove(name);
        if (gone != null) {
            gone.expired = true;
            gone.slot.cancel();
        }
        publish(record.key(), null);
    }

    private void publish(byte[] key, byte @Nullable [] report) {
        context.forward(new Record<>(key, report, context.currentSystemTimeMs()));
    }

    @Override
    public void close() {
        if (ticks != null) {
            ticks.cancel();
        }
        ownership.release(this);
        streams.values().forEach(stream -> stream.slot.cancel());
    }
}
