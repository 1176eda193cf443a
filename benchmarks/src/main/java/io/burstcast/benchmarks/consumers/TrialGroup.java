package io.burstcast.benchmarks.consumers;

import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;

/** A real consumer group whose consumers sleep for each record, and note what they really did. */
final class TrialGroup implements AutoCloseable {
    private static final Duration POLL_COST = Duration.ofMillis(400);

    final String name;
    final Kind kind;
    final int commitMillis;
    final String topic;
    final ServiceTime service;
    private final String bootstrap;
    private final Path directory;
    private final Queue<Served> served = new ConcurrentLinkedQueue<>();
    private final List<Runnable> stops = new ArrayList<>();
    private volatile boolean closed;

    enum Kind {
        /** Commits on a timer, between two polls. */
        JAVA_CLASSIC,
        JAVA_NEW_PROTOCOL,
        /** Commits after every poll. */
        JAVA_EACH_POLL,
        JAVA_NEW_PROTOCOL_EACH_POLL,
        STREAMS,
        STREAMS_NEW_PROTOCOL,
        LIBRDKAFKA,
        /** Pays {@link #POLL_COST} for each poll, beside its records. */
        JAVA_BATCHES,
        /** Hands its records to four threads, and commits what has ended. */
        JAVA_4_THREADS,
        JAVA_16_THREADS
    }

    /** One record, in seconds. The wait counts from when the record could first be read, which its value states. */
    record Served(double start, double waited, double took) {}

    TrialGroup(
            String name,
            Kind kind,
            int commitMillis,
            String topic,
            ServiceTime service,
            String bootstrap,
            Path directory) {
        this.name = name;
        this.kind = kind;
        this.commitMillis = commitMillis;
        this.topic = topic;
        this.service = service;
        this.bootstrap = bootstrap;
        this.directory = directory;
    }

    int consumers() {
        return stops.size();
    }

    /** The records that started after an epoch second. */
    List<Served> servedSince(double time) {
        return served.stream().filter(each -> each.start >= time).toList();
    }

    void growTo(int consumers) throws IOException {
        while (stops.size() < consumers) {
            long seed = name.hashCode() * 100L + stops.size();
            stops.add(
                    switch (kind) {
                        case LIBRDKAFKA -> startPython(seed);
                        case STREAMS, STREAMS_NEW_PROTOCOL -> startStreams(seed);
                        default -> start(() -> poll(seed));
                    });
        }
    }

    private static Runnable start(Runnable work) {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        thread.start();
        return () -> {};
    }

    private void serve(String value, double seconds) {
        double start = System.currentTimeMillis() / 1e3;
        served.add(new Served(start, start - Long.parseLong(value) / 1e3, sleep(seconds)));
    }

    /** Gives the seconds that it really took. */
    private static double sleep(double seconds) {
        long began = System.nanoTime();
        long end = began + (long) (seconds * 1e9);
        while (System.nanoTime() - end < 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
        return (System.nanoTime() - began) / 1e9;
    }

    /** As the service does, it counts as waiting all that a record takes longer than it would alone. */
    private void serveTogether(ConsumerRecords<String, String> records, RandomGenerator random) {
        double start = System.currentTimeMillis() / 1e3;
        double each = service.sample(random);
        double alone = POLL_COST.toMillis() / 1e3 + each;
        double took = sleep(alone + (records.count() - 1) * each);
        records.forEach(record ->
                served.add(new Served(start, start + took - alone - Long.parseLong(record.value()) / 1e3, alone)));
    }

    private void handOut(KafkaConsumer<String, String> consumer, int threads, RandomGenerator random) {
        ExecutorService pool = Executors.newFixedThreadPool(threads);
        Map<TopicPartition, TreeMap<Long, Future<?>>> pending = new HashMap<>();
        Map<TopicPartition, OffsetAndMetadata> ended = new HashMap<>();
        for (long due = 0; !closed; ) {
            for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(20))) {
                double seconds = service.sample(random);
                pending.computeIfAbsent(new TopicPartition(record.topic(), record.partition()), key -> new TreeMap<>())
                        .put(record.offset(), pool.submit(() -> serve(record.value(), seconds)));
            }
            pending.forEach((partition, line) -> {
                while (!line.isEmpty() && line.firstEntry().getValue().isDone()) {
                    ended.put(
                            partition,
                            new OffsetAndMetadata(line.pollFirstEntry().getKey() + 1));
                }
            });
            if (System.currentTimeMillis() >= due) {
                due = System.currentTimeMillis() + commitMillis;
                consumer.commitAsync(Map.copyOf(ended), null);
            }
        }
        pool.shutdownNow();
    }

    private void poll(long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        int threads = kind == Kind.JAVA_4_THREADS ? 4 : kind == Kind.JAVA_16_THREADS ? 16 : 1;
        Properties config = new Properties();
        config.put(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
        config.put(ConsumerConfig.GROUP_ID_CONFIG, name);
        config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        config.put(ConsumerConfig.GROUP_PROTOCOL_CONFIG, kind.name().contains("NEW_PROTOCOL") ? "consumer" : "classic");
        config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, commitMillis > 0 && threads == 1);
        config.put(ConsumerConfig.AUTO_COMMIT_INTERVAL_MS_CONFIG, commitMillis);
        try (KafkaConsumer<String, String> consumer =
                new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
            consumer.subscribe(List.of(topic));
            if (threads > 1) {
                handOut(consumer, threads, random);
            }
            while (!closed) {
                ConsumerRecords<String, String> records = consumer.poll(Duration.ofMillis(500));
                if (kind == Kind.JAVA_BATCHES && !records.isEmpty()) {
                    serveTogether(records, random);
                } else {
                    records.forEach(record -> serve(record.value(), service.sample(random)));
                }
                if (commitMillis == 0 && !records.isEmpty()) {
                    consumer.commitSync();
                }
            }
        }
    }

    private Runnable startStreams(long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        StreamsBuilder builder = new StreamsBuilder();
        builder.stream(topic, Consumed.with(Serdes.String(), Serdes.String()))
                .foreach((key, value) -> serve(value, service.sample(random)));
        Properties config = new Properties();
        config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, name);
        config.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, commitMillis);
        config.put(StreamsConfig.GROUP_PROTOCOL_CONFIG, kind == Kind.STREAMS ? "classic" : "streams");
        config.put(
                StreamsConfig.STATE_DIR_CONFIG,
                directory.resolve("state" + seed).toString());
        KafkaStreams streams = new KafkaStreams(builder.build(), config);
        streams.start();
        return () -> streams.close(Duration.ZERO);
    }

    private Runnable startPython(long seed) throws IOException {
        Path script = directory.resolve(seed + ".py");
        try (InputStream source = Objects.requireNonNull(TrialGroup.class.getResourceAsStream("consumer.py"))) {
            Files.copy(source, script);
        }
        Process process = new ProcessBuilder(Stream.of(
                                System.getProperty("python", "/usr/bin/python3"),
                                script,
                                bootstrap,
                                name,
                                topic,
                                commitMillis,
                                service.mean(),
                                service.scv(),
                                seed)
                        .map(String::valueOf)
                        .toList())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        start(() -> process.inputReader(StandardCharsets.UTF_8)
                .lines()
                .map(line -> Arrays.stream(line.split(" "))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .forEach(row -> served.add(new Served(row[0], row[1], row[2]))));
        return process::destroy;
    }

    @Override
    public void close() {
        closed = true;
        stops.forEach(Runnable::run);
    }
}
