package io.burstcast.pipeline.predict;

import io.burstcast.fitting.Predictor;
import io.burstcast.pipeline.clients.TopicConfigs;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.summarise.task.FreshProcessor;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.state.Stores;

/** Summaries → {@link ReportProcessor} → predictions, and rejected records → {@link RejectionCounter}. */
public final class PredictTopology implements AutoCloseable {
    private final Topology topology = new Topology();
    private final Set<RejectionCounter> counters = ConcurrentHashMap.newKeySet();
    private final Ownership ownership;
    private final FitPool pool;
    private final Board board;

    /** Builds the topology. A stream's first fit here starts from its last prediction on the board. */
    public PredictTopology(Settings settings, int summaryPartitions, Board board, MeterRegistry meters) {
        this(settings, summaryPartitions, board, meters, GroupFigures.NONE);
    }

    /** The same, where some streams are consumer groups. */
    public PredictTopology(
            Settings settings, int summaryPartitions, Board board, MeterRegistry meters, GroupFigures groups) {
        this(settings, summaryPartitions, board, meters, groups, Predictor::predict);
    }

    PredictTopology(
            Settings settings,
            int summaryPartitions,
            Board board,
            MeterRegistry meters,
            GroupFigures groups,
            Reporter.Fit fit) {
        this.board = board;
        ownership = new Ownership(summaryPartitions);
        groups.follow(ownership::now);
        // Fits that took every core would starve the counting, whose lag would then grow without bound.
        int threads = Math.max(1, Runtime.getRuntime().availableProcessors() - 1);
        pool = new FitPool(threads, settings.bounds().fit(), meters);
        Function<String, Reporter> reporters = stream -> new Reporter(
                stream, () -> settings.stream(stream), settings.bounds().idle(), fit, groups, () -> board.find(stream));
        topology.addSource(
                        AutoOffsetReset.earliest(),
                        "summaries",
                        settings.kafka().summaries())
                .addProcessor(
                        "predict",
                        FreshProcessor.of(() -> new ReportProcessor(pool, reporters, ownership, board)),
                        "summaries")
                .addSink("predictions", settings.kafka().predictions(), "predict")
                .addSource(
                        AutoOffsetReset.earliest(), "rejected", settings.kafka().rejected())
                .addProcessor("count", FreshProcessor.of(() -> new RejectionCounter(counters)), "rejected")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                        Stores.inMemoryKeyValueStore(RejectionCounter.STORE),
                                        Serdes.String(),
                                        Serdes.Long())
                                .withCachingEnabled()
                                .withLoggingEnabled(TopicConfigs.compacted(settings.kafka())),
                        "count");
    }

    /** Keys and values are bytes throughout. */
    public Topology topology() {
        return topology;
    }

    /** The reports of the streams that this instance exports, in the order of their names. */
    public List<Report> owned() {
        Predicate<String> owned = ownership.now();
        return board.reports().stream()
                .filter(report -> owned.test(report.stream()))
                .toList();
    }

    /** Rejected records by reason. Empty on an instance that does not count them. */
    public Map<String, Long> rejections() {
        Map<String, Long> total = new TreeMap<>();
        counters.forEach(counter -> counter.counts().forEach((reason, count) -> total.merge(reason, count, Long::sum)));
        return total;
    }

    @Override
    public void close() {
        pool.close();
    }
}
