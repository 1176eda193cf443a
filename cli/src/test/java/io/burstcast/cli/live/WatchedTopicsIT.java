package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Wiretap;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What other people's topics and producers do to a service that has a small heap and no temporary directory. */
@SuppressWarnings("FutureReturnValueIgnored") // A record that is not sent is missed in the count.
class WatchedTopicsIT {
    private static final int LARGE_RECORDS = 6_000;
    private static final int DENSE_RECORDS = 120_000;
    private static final int SPARSE_RECORDS = 60_000;

    @TempDir
    static Path directory;

    private static EmbeddedBroker broker;
    private static String address;
    private static Wiretap tap;
    private static Instance service;

    @BeforeAll
    static void start() throws Exception {
        int port = Ports.next();
        address = "127.0.0.1:" + port;
        broker = EmbeddedBroker.start(directory.resolve("broker"), port, Map.of("auto.create.topics.enable", "false"));
        tap = new Wiretap(address);
        for (String topic : List.of("large", "uneven", "transacted", "doomed", "steady", "growing")) {
            tap.create("w-" + topic, 2, Map.of());
        }
        writeBacklogs();
        service = watcher("service", "w-.*");
        service.environment.putAll(Map.of(
                "JAVA_OPTS", "-Xmx192m -XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + directory.resolve("missing"),
                "BURSTCAST_GRACE", "2s",
                "BURSTCAST_LIMITS_HELD", "256KB",
                "BURSTCAST_LIMITS_TRANSACTION", "20s",
                // Small fetches make this backlog as uneven to read as a large one.
                "BURSTCAST_KAFKA_PROPERTIES_MAX_PARTITION_FETCH_BYTES", "100000"));
        service.start();
    }

    private static Instance watcher(String name, String pattern) throws Exception {
        Instance instance = new Instance(directory.resolve(name), "run", "--bootstrap", address, "--step", "1s");
        instance.environment.putAll(Map.of("BURSTCAST_KAFKA_PREFIX", name, "BURSTCAST_WATCH_0_PATTERN", pattern));
        return instance;
    }

    /** Ten minutes of each: 360 MB that compress to almost nothing, and a dense partition beside a sparse one. */
    private static void writeBacklogs() {
        long start = System.currentTimeMillis() - 600_000;
        try (KafkaProducer<String, byte[]> zstd =
                        tap.producer(Map.of("compression.type", "zstd", "batch.size", 1 << 20));
                KafkaProducer<String, byte[]> plain = tap.producer(Map.of())) {
            byte[] large = new byte[60_000];
            for (int i = 0; i < LARGE_RECORDS; i++) {
                zstd.send(new ProducerRecord<>("w-large", i % 2, start + i * 100L, null, large));
            }
            for (int i = 0; i < DENSE_RECORDS; i++) {
                plain.send(new ProducerRecord<>("w-uneven", 0, start + i * 5L, null, new byte[100]));
            }
            for (int i = 0; i < SPARSE_RECORDS; i++) {
                plain.send(new ProducerRecord<>("w-uneven", 1, start + i * 10L, null, new byte[0]));
            }
        }
    }

    @AfterAll
    static void stop() {
        service.close();
        tap.close();
        broker.close();
    }

    @AfterEach
    void nothingWasLate() {
        assertThat(service.log()).doesNotContain("(late)");
    }

    private static void awaitCount(String topic, double records) {
        service.eventually(() -> {
            if (service.log().contains("(late)")) {
                throw new IllegalStateException(service.log());
            }
            assertThat(service.metric("arrivals_total", "stream=\"" + topic + "\""))
                    .isEqualTo(records);
        });
    }

    private static void write(String topic, int partition, int records) {
        try (KafkaProducer<String, byte[]> producer = tap.producer(Map.of())) {
            for (int i = 0; i < records; i++) {
                producer.send(new ProducerRecord<>(topic, partition, null, null));
            }
        }
    }

    @Test
    void backlogOfLargeCompressedValues_isCountedInASmallHeap() {
        awaitCount("w-large", LARGE_RECORDS);
    }

    @Test
    void unevenBacklog_isCountedWithinTheLimitOnWhatIsHeld() {
        awaitCount("w-uneven", DENSE_RECORDS + SPARSE_RECORDS);
        assertThat(service.metric("forced_releases_total")).isZero();
    }

    @Test
    @Tag("long")
    void openTransaction_isWaitedFor_andShowsInAMetric() throws Exception {
        try (KafkaProducer<String, byte[]> slow = tap.transactional("slow")) {
            slow.beginTransaction();
            for (int second = 0; second < 7; second++) {
                slow.send(new ProducerRecord<>("w-transacted", 0, null, null));
                write("w-transacted", 1, 4);
                Thread.sleep(1_000);
            }
            service.eventually(
                    () -> assertThat(service.metric("open_transaction_seconds")).isGreaterThan(3));
            slow.commitTransaction();
        }
        awaitCount("w-transacted", 35);
        assertThat(service.metric("open_transaction_seconds")).isZero();
        assertThat(service.metric("open_transaction_limit_seconds")).isEqualTo(20);
    }

    @Test
    @Tag("long")
    void deletedTopic_holdsNoOtherUp_andIsReadAgainOnceCreatedAnew() throws Exception {
        awaitCount("w-uneven", DENSE_RECORDS + SPARSE_RECORDS);
        write("w-doomed", 0, 50);
        awaitCount("w-doomed", 50);
        try (Admin admin = tap.admin()) {
            admin.deleteTopics(List.of("w-doomed")).all().get();
        }
        long deleted = System.nanoTime();
        Thread.sleep(3_000);
        write("w-steady", 0, 10);
        awaitCount("w-steady", 10);
        // The fault was a wait for a timeout of 60 s, or of 120 s.
        assertThat(Duration.ofNanos(System.nanoTime() - deleted)).isLessThan(Duration.ofSeconds(45));
        assertThat(service.log()).contains("w-doomed has been deleted").doesNotContain("cannot use", "cannot reach");

        tap.create("w-doomed", 1, Map.of());
        write("w-doomed", 0, 80);
        awaitCount("w-doomed", 130);
    }

    @Test
    @Tag("long")
    void topicThatGainsAPartition_losesNoRecordOfIt() throws Exception {
        write("w-growing", 0, 4);
        awaitCount("w-growing", 4);
        try (Admin admin = tap.admin()) {
            admin.createPartitions(Map.of("w-growing", NewPartitions.increaseTo(3)))
                    .all()
                    .get();
        }
        for (int second = 0; second < 10; second++) {
            write("w-growing", 0, 4);
            write("w-growing", 2, 1);
            Thread.sleep(1_000);
        }
        awaitCount("w-growing", 54);
    }

    @Test
    @Tag("long")
    void topicThatCannotBeDecompressed_isNamedByTheHealthCheck() throws Exception {
        tap.create("compressed", 1, Map.of());
        try (Instance blind = watcher("blind", "compressed");
                KafkaProducer<String, byte[]> zstd = tap.producer(Map.of("compression.type", "zstd"))) {
            blind.environment.merge("JAVA_OPTS", " -DZstdTempFolder=/dev/null/missing", String::concat);
            blind.start();
            zstd.send(new ProducerRecord<>("compressed", new byte[100]));
            blind.eventually(() -> assertThat(blind.get("/health"))
                    .contains("topic compressed partition 0 cannot be read", "native library"));
            assertThat(blind.status("/health")).isEqualTo(503);
        }
    }
}
