package io.burstcast.benchmarks.system;

import io.burstcast.pipeline.Service;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.TimeWindows;

/**
 * One run of one program over a full topic, in a fresh JVM. The clock runs from when it starts processing until it has
 * committed the last record, and for Burstcast the last routed batch too. It prints those seconds and their CPU time.
 */
final class Contender {
    static final int PARTITIONS = 4;

    /** All three get these: Burstcast's own consumer settings, and a commit interval that times the end finely. */
    private static final Map<String, String> SHARED = Map.of(
            "commit.interval.ms", "500",
            "max.poll.records", "10000",
            "buffered.records.per.partition", "20000",
            "max.task.idle.ms", "-1");

    private Contender() {}

    /** Takes the kind, the broker, the topic, its number of records, a name for this run and a directory. */
    public static void main(String[] args) throws Exception {
        String kind = args[0];
        String bootstrap = args[1];
        String topic = args[2];
        String run = args[4];
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", bootstrap))) {
            Service service = kind.equals("burstcast") ? burstcast(bootstrap, topic, run, args[5]) : null;
            BooleanSupplier running =
                    service == null ? baseline(kind, bootstrap, topic, run, args[5]) : () -> summarising(service);
            while (!running.getAsBoolean()) {
                Thread.sleep(20);
            }
            long start = System.nanoTime();
            double cpu = Bench.cpuSeconds(ProcessHandle.current());
            awaitCommitted(admin, run + "-summarise", topic, 0);
            if (service != null) {
                // Its end offset counts the transaction's marker.
                awaitCommitted(admin, run + "-summarise", run + "-routed", 1);
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            cpu = Bench.cpuSeconds(ProcessHandle.current()) - cpu;
            for (int tries = 0;
                    service != null && scrape(service, "burstcast_arrivals_total") != Long.parseLong(args[3]);
                    tries++) {
                if (tries > 120) {
                    throw new IllegalStateException("not every arrival was counted");
                }
                Thread.sleep(500);
            }
            System.out.println(seconds + " " + cpu);
        }
        System.exit(0);
    }

    private static boolean summarising(Service service) {
        return scrape(service, "burstcast_records_read_total") > 0
                || service.delay().isEmpty();
    }

    private static double scrape(Service service, String metric) {
        try {
            return Bench.values(
                            new String(Bench.get(service.port(), "/metrics", "identity"), StandardCharsets.UTF_8),
                            metric)
                    .getSum();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Service burstcast(String bootstrap, String topic, String run, String directory) throws IOException {
        Map<String, String> flags = new HashMap<>(Map.of(
                "kafka.bootstrap", bootstrap,
                "kafka.topic", topic,
                "kafka.prefix", run,
                "http.port", "0",
                "service", "exp:7ms",
                "data-dir", directory));
        SHARED.forEach((key, value) -> flags.put("kafka.properties." + key, value));
        Service service = new Service(Settings.load(Map.of(), null, Map.of(), flags));
        service.start((log, port) -> () -> {});
        return service;
    }

    private static BooleanSupplier baseline(String kind, String bootstrap, String topic, String run, String directory) {
        StreamsBuilder builder = new StreamsBuilder();
        KStream<byte[], byte[]> records = builder.stream(topic);
        if (kind.equals("windowed")) {
            records.groupByKey()
                    .windowedBy(TimeWindows.ofSizeAndGrace(Duration.ofSeconds(1), Duration.ofSeconds(5)))
                    .count();
        } else {
            records.foreach((key, value) -> {});
        }
        Properties config = new Properties();
        config.putAll(SHARED);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, run + "-summarise");
        config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
        config.put(StreamsConfig.STATE_DIR_CONFIG, directory);
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        config.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        config.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        KafkaStreams streams = new KafkaStreams(builder.build(), config);
        streams.start();
        return () -> streams.state() == KafkaStreams.State.RUNNING;
    }

    private static void awaitCommitted(Admin admin, String group, String topic, int slack)
            throws ExecutionException, InterruptedException {
        Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
        for (int partition = 0; partition < PARTITIONS; partition++) {
            latest.put(new TopicPartition(topic, partition), OffsetSpec.latest());
        }
        var ends = admin.listOffsets(latest).all().get();
        while (true) {
            Map<TopicPartition, OffsetAndMetadata> committed = admin.listConsumerGroupOffsets(group)
                    .partitionsToOffsetAndMetadata()
                    .get();
            if (ends.entrySet().stream()
                    .allMatch(end -> committed
                                    .getOrDefault(end.getKey(), new OffsetAndMetadata(0))
                                    .offset()
                            >= end.getValue().offset() - slack)) {
                return;
            }
            Thread.sleep(100);
        }
    }
}
