package io.burstcast.pipeline.summarise.task;

import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.internals.InternalProcessorContext;
import org.apache.kafka.streams.processor.internals.ProcessorNode;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;
import org.jspecify.annotations.Nullable;

/**
 * A key-value store that calls its processor just before each transaction commits. The processor can so keep its state
 * in heap objects and write them once per commit, in the transaction that holds the offsets of the records behind them.
 *
 * <p>{@link CachedStateStore#flushCache} is the only call that Kafka Streams makes at that moment. A punctuator runs too
 * early and {@link StateStore#commit} too late: both lose records in a crash. This class holds all use of Streams'
 * internal types. It must not implement {@link KeyValueStore}, or the context would hand out a wrapper in its place.
 */
public final class CommitStore implements StateWriter, StateStore, CachedStateStore<Bytes, byte[]> {
    private final KeyValueStore<Bytes, byte[]> entries;
    private @Nullable Runnable hook;

    private CommitStore(KeyValueStore<Bytes, byte[]> entries) {
        this.entries = entries;
    }

    public static StoreBuilder<CommitStore> builder(String name) {
        return new Builder(
                Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray()));
    }

    /** Call from a processor's {@code init}. The action may write to this store and forward records. */
    public void beforeCommit(ProcessorContext<?, ?> context, Runnable action) {
        InternalProcessorContext<?, ?> internal = (InternalProcessorContext<?, ?>) context;
        ProcessorNode<?, ?, ?, ?> owner = internal.currentNode();
        hook = () -> {
            ProcessorNode<?, ?, ?, ?> node = internal.currentNode();
            ProcessorRecordContext record = internal.recordContext();
            internal.setCurrentNode(owner);
            internal.setRecordContext(
                    new ProcessorRecordContext(context.currentSystemTimeMs(), -1, -1, null, new RecordHeaders()));
            try {
                action.run();
            } finally {
                internal.setCurrentNode(node);
                internal.setRecordContext(record);
            }
        };
    }

    @Override
    public void put(byte[] key, byte @Nullable [] value) {
        entries.put(Bytes.wrap(key), value);
    }

    /** Visits the entries in the order of their keys. */
    public void forEach(BiConsumer<byte[], byte[]> visitor) {
        try (KeyValueIterator<Bytes, byte[]> all = entries.all()) {
            all.forEachRemaining(entry -> visitor.accept(entry.key.get(), entry.value));
        }
    }

    /** Visits those whose keys start with the prefix. */
    public void forEach(byte[] prefix, BiConsumer<byte[], byte[]> visitor) {
        try (KeyValueIterator<Bytes, byte[]> found =
                entries.prefixScan(prefix, Serdes.ByteArray().serializer())) {
            found.forEachRemaining(entry -> visitor.accept(entry.key.get(), entry.value));
        }
    }

    public void deleteAll(byte[] prefix) {
        forEach(prefix, (key, value) -> put(key, null));
    }

    @Override
    public void flushCache() {
        if (hook != null) {
            hook.run();
        }
    }

    @Override
    public void clearCache() {
        hook = null;
    }

    @Override
    public boolean setFlushListener(CacheFlushListener<Bytes, byte[]> listener, boolean sendOldValues) {
        return false;
    }

    @Override
    public String name() {
        return entries.name();
    }

    @Override
    public void init(StateStoreContext context, StateStore root) {
        entries.init(context, root);
    }

    @Override
    public void commit(Map<TopicPartition, Long> changelogOffsets) {
        entries.commit(changelogOffsets);
    }

    @Override
    public void close() {
        hook = null;
        entries.close();
    }

    @Override
    public boolean persistent() {
        return false;
    }

    @Override
    public boolean isOpen() {
        return entries.isOpen();
    }

    private record Builder(StoreBuilder<KeyValueStore<Bytes, byte[]>> inner) implements StoreBuilder<CommitStore> {
        @Override
        public StoreBuilder<CommitStore> withCachingEnabled() {
            throw new UnsupportedOperationException("a cache would hold writes back past the commit");
        }

        @Override
        public StoreBuilder<CommitStore> withCachingDisabled() {
            return this;
        }

        @Override
        public StoreBuilder<CommitStore> withLoggingEnabled(Map<String, String> config) {
            return new Builder(inner.withLoggingEnabled(config));
        }

        @Override
        public StoreBuilder<CommitStore> withLoggingDisabled() {
            return new Builder(inner.withLoggingDisabled());
        }

        @Override
        public CommitStore build() {
            return new CommitStore(inner.build());
        }

        @Override
        public Map<String, String> logConfig() {
            return inner.logConfig();
        }

        @Override
        public boolean loggingEnabled() {
            return inner.loggingEnabled();
        }

        @Override
        public String name() {
            return inner.name();
        }
    }
}
