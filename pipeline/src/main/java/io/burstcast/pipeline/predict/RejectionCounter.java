package io.burstcast.pipeline.predict;

import io.burstcast.pipeline.json.Json;
import io.burstcast.pipeline.summarise.Rejection;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/** Counts the rejected topic by reason. Only committed records are read, so a crash counts none twice. */
@SuppressWarnings("NullAway.Init") // Kafka Streams calls init first.
final class RejectionCounter implements Processor<byte[], byte[], Void, Void> {
    /** From reason to an eight-byte count. The format's version is in the name. */
    static final String STORE = "rejections-v1";

    private final Map<String, Long> counts = new ConcurrentHashMap<>();
    private final Set<RejectionCounter> running;
    private KeyValueStore<String, Long> store;

    RejectionCounter(Set<RejectionCounter> running) {
        this.running = running;
    }

    Map<String, Long> counts() {
        return counts;
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
        store = context.getStateStore(STORE);
        // A counter that starts at zero lets Prometheus see its first increase.
        Rejection.reasons().forEach(reason -> counts.put(reason, 0L));
        try (KeyValueIterator<String, Long> stored = store.all()) {
            stored.forEachRemaining(entry -> counts.put(entry.key, entry.value));
        }
        running.add(this);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        String reason = reasonOf(record);
        store.put(reason, counts.merge(reason, 1L, Long::sum));
    }

    /** A record that someone else wrote to the topic, or a later release's new reason, counts as {@code other}. */
    private String reasonOf(Record<byte[], byte[]> record) {
        try {
            Rejection rejection = record.value() == null ? null : Json.read(record.value(), Rejection.class);
            return rejection != null && rejection.reason() != null && counts.containsKey(rejection.reason())
                    ? rejection.reason()
                    : "other";
        } catch (UncheckedIOException e) {
            return "other";
        }
    }

    @Override
    public void close() {
        running.remove(this);
    }
}
