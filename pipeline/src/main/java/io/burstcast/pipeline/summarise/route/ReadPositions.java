package io.burstcast.pipeline.summarise.route;

import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.summarise.GroupInputs;
import io.burstcast.pipeline.summarise.task.SummariserMetrics;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * How far the stream threads' consumers have fetched each input partition. A processor cannot otherwise tell a partition
 * that is empty from one that it has not been given yet.
 */
public final class ReadPositions {
    final ReadPacing pacing;
    final Supplier<GroupInputs> groups;

    private final Map<TopicPartition, Position> positions = new ConcurrentHashMap<>();
    private final Settings settings;
    private final SummariserMetrics vitals;
    private final BooleanSupplier steady;

    /**
     * One partition at one moment.
     *
     * @param lastFetched the offset of the last record handed to Streams, or -1
     * @param next where the consumer goes on, which lies past transaction markers and aborted records; -1 while unknown
     * @param end null while the partition's leader gives no answer
     */
    public record Position(
            long lastFetched, long next, @Nullable End end) {}

    /**
     * Where a partition's leader said that it ends.
     *
     * @param high every record appended before {@code askedAt} lies below this offset
     * @param stable where the oldest open transaction starts, or else {@code high}
     * @param askedAt epoch milliseconds
     */
    public record End(long high, long stable, long askedAt) {}

    public ReadPositions(
            Settings settings, SummariserMetrics vitals, BooleanSupplier steady, Supplier<GroupInputs> groups) {
        this.groups = groups;
        this.settings = settings;
        this.vitals = vitals;
        this.steady = steady;
        pacing = new ReadPacing(settings.bounds().heldBytes(), vitals.loads.values());
    }

    /** False while a broker is away or only just back, when a partition that looks read to its end may not be. */
    boolean isSteady() {
        return steady.getAsBoolean();
    }

    void forEach(BiConsumer<TopicPartition, Position> visitor) {
        positions.forEach(visitor);
    }

    long lastFetched(TopicPartition partition) {
        Position position = positions.get(partition);
        return position == null ? -1 : position.lastFetched;
    }

    public void update(TopicPartition partition, Position position) {
        positions.put(partition, position);
    }

    /** Leaves alone a position that the partition's next reader has put in the place of this one. */
    void forget(TopicPartition partition, Position position) {
        positions.remove(partition, position);
    }

    /** A consumer for a stream thread, which keeps these positions up to date and hands over the inputs in bundles. */
    public Consumer<byte[], byte[]> consumer(Map<String, Object> config) {
        return new InputConsumer(config, settings, this, vitals);
    }
}
