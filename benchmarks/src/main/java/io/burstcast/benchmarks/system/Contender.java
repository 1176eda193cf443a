package io.burstcast.benchmarks.system;

import io.burstcast.pipeline.Service;
import io.burstcast.pipeline.config.Settings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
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
 * Passes of one program over a full topic, in a fresh JVM. The first pass includes the JIT compiler's work, and later
 * ones show a service that has been up for a while. The clock runs from when a pass starts processing until it has
 * committed the last record, and for Burstcast the last routed batch too. Each prints those seconds and their CPU time.
 */
final class Contender {
    static final int PARTITIONS = 4;

    /** Large polls as in Burstcast, and a commit interval that times the end finely. */
    private static final Map<String, String> TUNED = Map.of(
            "commit.interval.ms", "250",
            "max.poll.records", "10000",
            "buffered.records.per.partition", "20000",
            "max.task.idle.ms", "-1");

    private final Admin admin;
    private final String bootstrap;
    private final String topic;

    private Contender(Admin admin, String bootstrap, String topic) {
        this.admin = admin;
        this.bootstrap = bootstrap;
        this.topic = topic;
    }

    /** Takes the kind, the broker, the topic, its number of records, a name for this run, a directory, the passes and what records carry. */
    public static void main(String[] args) throws Exception {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", args[1]))) {
            Contender contender = new Contender(admin, args[1], args[2]);
            for (int pass = 1; pass <= Integer.parseInt(args[6]); pass++) {
                String run = args[4] + "-" + pass;
                String directory = Path.of(args[5], run).toString();
                if (args[0].equals("burstcast")) {
                    contender.burstcast(run, directory, Long.parseLong(args[3]), Load.Detail.valueOf(args[7]));
                } else {
                    contender.baseline(args[0], run, directory);
                }
            }
        }
        System.exit(0);
    }

    private void time(String run, BooleanSupplier running, boolean routed) throws Exception {
        while (!running.getAsBoolean()) {
            Thread.sleep(20);
        }
        long start = System.nanoTime();
        double cpu = Bench.cpuSeconds(ProcessHandle.current());
        awaitCommitted(run + "-summarise", topic, 0);
        if (routed) {
            // Its end offset counts the transaction's marker.
            awaitCommitted(run + "-summarise", run + "-routed", 1);
        }
        System.out.println((System.nanoTime() - start) / 1e9 + " " + (Bench.cpuSeconds(ProcessHandle.current()) - cpu));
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

    private void burstcast(String run, String directory, long records, Load.Detail detail) throws Exception {
        Map<String, String> flags = new HashMap<>(Map.of(
                "kafka.bootstrap", bootstrap,
                "kafka.topic", topic,
                "kafka.prefix", run,
                "http.port", "0",
                "service", detail == Load.Detail.NONE ? "exp:7ms" : "measured",
                "data-dir", directory));
        TUNED.forEach((key, value) -> flags.put("kafka.properties." + key, value));
        try (Service service = new Service(Settings.load(Map.of(), null, Map.of(), flags))) {
            service.start((log, port) -> () -> {});
            time(run, () -> summarising(service), true);
            for (int tries = 0; scrape(service, "burstcast_arrivals_total") != records; tries++) {
                if (tries > 120) {
                    throw new IllegalStateException("not every arrival was counted");
                }
                Thread.sleep(500);
            }
        }
    }

    /** The kinds are {@code nothing}, {@code tuned} and, with Streams' default settings, {@code textbook}. */
    private void baseline(String kind, String run, String directory) throws Exception {
        StreamsBuilder builder = new StreamsBuilder();
        KStream<byte[], byte[]> records = builder.stream(topic);
        if (!kind.equals("nothing")) {
            records.groupByKey()
                    .windowedBy(TimeWindows.ofSizeAndGrace(Duration.ofSeconds(1), Duration.ofSeconds(5)))
                    .count();
        } else {
            records.foreach((key, value) -> {});
        }
        Properties config = new Properties();
        config.putAll(kind.equals("textbook") ? Map.of() : TUNED);
        config.put(StreamsConfig.APPLICATION_ID_CONFIG, run + "-summarise");
        config.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, bootstrap);
        config.put(StreamsConfig.STATE_DIR_CONFIG, directory);
        config.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
        config.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        config.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.ByteArraySerde.class);
        try (KafkaStreams streams = new KafkaStreams(builder.build(), config)) {
            streams.start();
            time(run, () -> streams.state() == KafkaStreams.State.RUNNING, false);
        }
    }

    private void awaitCommitted(String group, String topic, int slack) throws ExecutionException, InterruptedException {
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
            Thread.sleep(50);
        }
    }
}
