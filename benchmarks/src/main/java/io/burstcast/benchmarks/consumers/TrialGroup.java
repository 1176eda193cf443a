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
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;

/** A real consumer group whose consumers sleep for each record, and note what they really did. */
final class TrialGroup implements AutoCloseable {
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
        LIBRDKAFKA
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

    private void serve(String value, RandomGenerator random) {
        double start = System.currentTimeMillis() / 1e3;
        long began = System.nanoTime();
        long end = began + (long) (service.sample(random) * 1e9);
        while (System.nanoTime() - end < 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
        served.add(new Served(start, start - Long.parseLong(value) / 1e3, (System.nanoTime() - began) / 1e9));
    }

    private void poll(long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        Properties config = new Properties();
        config.put(ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
        config.put(ConsumerConfig.GROUP_ID_CONFIG, name);
        config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        config.put(ConsumerConfig.GROUP_PROTOCOL_CONFIG, kind.name().contains("NEW_PROTOCOL") ? "consumer" : "classic");
        config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, commitMillis > 0);
        config.put(ConsumerConfig.AUTO_COMMIT_INTERVAL_MS_CONFIG, commitMillis);
        try (KafkaConsumer<String, String> consumer =
                new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
            consumer.subscribe(List.of(topic));
            while (!closed) {
                ConsumerRecords<String, String> records = consumer.poll(Duration.ofMillis(500));
                records.forEach(record -> serve(record.value(), random));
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
                .foreach((key, value) -> serve(value, random));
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
