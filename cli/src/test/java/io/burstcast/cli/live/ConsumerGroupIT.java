package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.burstcast.cli.Invocation;
import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.TestConsumer;
import io.burstcast.cli.rig.Wiretap;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.message.JoinGroupRequestData;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.requests.JoinGroupRequest;
import org.apache.kafka.common.requests.RequestHeader;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real consumer groups on a real broker, of which the service is told only a name or a pattern. */
@SuppressWarnings("FutureReturnValueIgnored") // A record that is not sent is missed in the count.
class ConsumerGroupIT {
    @TempDir
    static Path directory;

    private static EmbeddedBroker broker;
    private static String address;
    private static Wiretap tap;
    private static Admin admin;
    private static Instance service;

    @BeforeAll
    static void start() throws Exception {
        int port = Ports.next();
        address = "127.0.0.1:" + port;
        broker = EmbeddedBroker.start(directory.resolve("broker"), port, Map.of());
        tap = new Wiretap(address);
        admin = tap.admin();
        service = watcher("service", "one", "billing,connect-cluster,team-*").start();
    }

    private static Instance watcher(String name, String prefix, String groups) throws IOException {
        Instance instance =
                new Instance(directory.resolve(name), "run", "--bootstrap", address, "--step", "1s", "--group", groups);
        instance.environment.put("BURSTCAST_KAFKA_PREFIX", prefix);
        return instance;
    }

    @AfterAll
    static void stop() {
        service.close();
        admin.close();
        tap.close();
        broker.close();
    }

    private static JsonNode group(Instance instance, String name) throws IOException {
        return instance.json("/api/v1/stream?name=" + name).path("group");
    }

    private static void awaitGroup(String name, String state, int members, long lag) {
        String stream = "stream=\"" + name + "\"";
        service.eventually(() -> {
            assertThat(service.series("group_state", "state", stream)).containsOnlyKeys(state);
            assertThat(service.metric("group_members", stream)).isEqualTo(members);
            assertThat(service.metric("group_lag_records", stream)).isEqualTo((double) lag);
        });
    }

    /** The records go to the partitions in turn, a millisecond apart, and the last is that old. */
    private static void write(String topic, int partitions, int records, Duration age) {
        long last = System.currentTimeMillis() - age.toMillis();
        try (KafkaProducer<String, byte[]> producer = tap.producer(Map.of())) {
            for (int i = 0; i < records; i++) {
                producer.send(new ProducerRecord<>(topic, i % partitions, last - records + 1 + i, null, new byte[0]));
            }
        }
    }

    private static void setOffset(String group, String topic, long offset) throws Exception {
        admin.alterConsumerGroupOffsets(group, Map.of(new TopicPartition(topic, 0), new OffsetAndMetadata(offset)))
                .all()
                .get();
    }

    private static List<String> groupsOnTheBroker() throws Exception {
        return admin.listGroups().all().get().stream()
                .map(GroupListing::groupId)
                .toList();
    }

    @Test
    void namedGroup_isFoundWhenItAppears_followedThroughScalingAndAStop_andNeverWrittenTo() throws Exception {
        service.eventually(() ->
                assertThat(service.series("group_state", "state", "billing")).containsOnlyKeys("absent"));
        assertThat(groupsOnTheBroker()).doesNotContain("billing");

        tap.create("orders", 4, Map.of());
        try (TestConsumer first = new TestConsumer(address, "billing", "orders", Duration.ZERO)) {
            awaitGroup("billing", "idle", 1, 0);
            try (TestConsumer second = new TestConsumer(address, "billing", "orders", Duration.ZERO)) {
                awaitGroup("billing", "idle", 2, 0);
                write("orders", 4, 40, Duration.ZERO);
                awaitGroup("billing", "active", 2, 0);
                assertThat(group(service, "billing").findValuesAsText("share")).containsExactly("0.5", "0.5", "0.25");
            }
        }
        write("orders", 4, 12, Duration.ZERO);

        awaitGroup("billing", "stopped", 0, 12);
        service.eventually(
                () -> assertThat(service.metric("arrivals_total", "billing")).isEqualTo(52));
        assertThat(admin.listConsumerGroupOffsets("billing")
                        .partitionsToOffsetAndMetadata()
                        .get()
                        .values())
                .extracting(OffsetAndMetadata::offset)
                .containsExactly(10L, 10L, 10L, 10L);
    }

    @Test
    void transactionalTopic_lagsByItsCommittedRecords_alsoAfterAReset() throws Exception {
        tap.create("payments", 1, Map.of());
        try (KafkaProducer<String, byte[]> producer = tap.transactional("payer")) {
            for (int transaction = 0; transaction < 6; transaction++) {
                producer.beginTransaction();
                IntStream.range(0, 5).forEach(i -> producer.send(new ProducerRecord<>("payments", null)));
                producer.flush();
                if (transaction % 2 == 0) {
                    producer.commitTransaction();
                } else {
                    producer.abortTransaction();
                }
            }
        }
        // Each transaction takes six offsets, with its marker. Of the last three, only the middle one was committed.
        setOffset("team-pay", "payments", 18);
        awaitGroup("team-pay", "unmanaged", 0, 5);

        setOffset("team-pay", "payments", 0);
        awaitGroup("team-pay", "unmanaged", 0, 15);
        assertThat(service.get("/api/v1/stream?name=team-pay")).contains("offsets_reset");
    }

    @Test
    void backlogOlderThanTheWindow_hasItsAge_andIsMarkedAsEstimated() throws Exception {
        tap.create("archive", 1, Map.of());
        write("archive", 1, 300, Duration.ofHours(2));
        setOffset("team-old", "archive", 100);

        awaitGroup("team-old", "stopped", 0, 200);
        service.eventually(() ->
                assertThat(service.metric("group_lag_seconds", "team-old")).isBetween(7_200.0, 7_500.0));
        assertThat(service.metric("group_lag_estimated", "team-old")).isEqualTo(1);
    }

    /** Like Flink's, it has no members, and minutes may pass until its next checkpoint. */
    @Test
    void groupThatWasNeverSeenToCommit_isNotYetStopped() throws Exception {
        tap.create("events", 1, Map.of());
        write("events", 1, 30, Duration.ofMinutes(3));
        setOffset("team-flink", "events", 10);
        awaitGroup("team-flink", "unmanaged", 0, 20);
        assertThat(service.get("/api/v1/stream?name=team-flink")).contains("has not been seen to commit yet");

        setOffset("team-flink", "events", 25);
        awaitGroup("team-flink", "unmanaged", 0, 5);
        service.eventually(() -> assertThat(service.get("/api/v1/stream?name=team-flink"))
                .contains("commits without members")
                .doesNotContain("offsets_reset"));
    }

    /** A Connect worker joins its group as a consumer does, but under a protocol of its own. */
    @Test
    void connectWorkersGroup_isNamedForWhatItIs() {
        JoinGroupRequestData join = new JoinGroupRequestData()
                .setGroupId("connect-cluster")
                .setProtocolType("connect")
                .setSessionTimeoutMs(300_000)
                .setRebalanceTimeoutMs(300_000);
        join.protocols().add(new JoinGroupRequestData.JoinGroupRequestProtocol().setName("sessioned"));
        // Up to version 3, a member needs no id to join.
        short version = 3;
        service.eventually(() -> {
            ByteBuffer request = new JoinGroupRequest(join, version)
                    .serializeWithHeader(new RequestHeader(ApiKeys.JOIN_GROUP, version, "worker", 1));
            try (Socket socket = new Socket(Utils.getHost(address), Utils.getPort(address))) {
                DataOutputStream out = new DataOutputStream(socket.getOutputStream());
                out.writeInt(request.remaining());
                out.write(Utils.toArray(request));
                assertThat(new DataInputStream(socket.getInputStream()).readInt())
                        .isPositive();
            }
            assertThat(groupsOnTheBroker()).contains("connect-cluster");
        });

        service.eventually(() -> assertThat(service.get("/api/v1/stream?name=connect-cluster"))
                .contains("For a Connect sink, watch connect-NAME"));
    }

    /** One consumer takes 50 records a second of 80, so no count meets the target at once. Two would carry the traffic. */
    @Test
    @Tag("long")
    void overloadedGroup_stillHasACountToScaleTo() throws Exception {
        tap.create("thumbnails", 12, Map.of());
        ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
        try (KafkaProducer<String, byte[]> producer = tap.producer(Map.of());
                Instance scaled = watcher("scaled", "keda", "resizers");
                TestConsumer consumer = new TestConsumer(address, "resizers", "thumbnails", Duration.ofMillis(20))) {
            SplittableRandom random = new SplittableRandom(1);
            clock.scheduleAtFixedRate(
                    () -> producer.send(new ProducerRecord<>("thumbnails", random.nextInt(12), null, new byte[0])),
                    0,
                    12_500,
                    TimeUnit.MICROSECONDS);
            scaled.environment.put("BURSTCAST_TARGET", "p99=1s");

            scaled.start().eventually(() -> {
                assertThat(scaled.metric("group_lag_records")).isGreaterThan(1_000);
                assertThat(scaled.metric("forecast_required_servers", "ahead=\"5m\""))
                        .isBetween(2.0, 12.0);
            });
        } finally {
            clock.shutdownNow();
        }
    }

    @Test
    void topicHistory_isReadSinceATime_andCreatesNothing() throws Exception {
        tap.create("clicks", 3, Map.of());
        write("clicks", 3, 200, Duration.ofHours(3));
        write("clicks", 3, 3_000, Duration.ofMinutes(1));
        Set<String> topics = admin.listTopics().names().get();
        List<String> groups = groupsOnTheBroker();

        Invocation whole = history("analyze", "clicks", "--json");
        assertThat(whole.out()).containsPattern("\"arrivals\" ?: ?3200");
        assertThat(whole.err()).doesNotContain("burstcast-topics");
        assertThat(history("analyze", "clicks", "--json", "--since", "1h").out())
                .containsPattern("\"arrivals\" ?: ?3000");
        // A thousand records a second, at 2.5 ms each, need a third server, and being evenly paced no more.
        assertThat(history("plan", "clicks", "--since", "1h", "--service", "det:2.5ms", "--target", "mean=50ms")
                        .out())
                .contains("You need 3 servers");
        assertThat(history("backtest", "misspelt").err()).contains("the cluster has no topic misspelt");

        assertThat(admin.listTopics().names().get()).isEqualTo(topics);
        assertThat(groupsOnTheBroker()).containsExactlyInAnyOrderElementsOf(groups);
    }

    private static Invocation history(String command, String topic, String... flags) {
        return Invocation.of(
                Stream.concat(Stream.of(command, "--bootstrap", address, "--topic", topic), Stream.of(flags))
                        .toArray());
    }

    @Test
    @Tag("long")
    void longerWindow_reachesAGroup_onAReload() throws Exception {
        tap.create("notes", 1, Map.of());
        write("notes", 1, 50, Duration.ofMinutes(20));
        setOffset("readers", "notes", 0);
        try (Instance reloaded = watcher("reloaded", "reload", "readers")) {
            Path settings = Files.writeString(reloaded.directory.resolve("settings.yml"), "window: 5m");
            reloaded.environment.put("BURSTCAST_CONFIG", settings.toString());
            reloaded.start()
                    .eventually(() ->
                            assertThat(reloaded.metric("group_lag_estimated")).isEqualTo(1));

            Files.writeString(settings, "window: 1h");

            reloaded.eventually(() -> {
                JsonNode lag = group(reloaded, "readers").path("lag");
                assertThat(lag.path("records").asLong()).isEqualTo(50);
                assertThat(lag.path("estimated").asBoolean()).isFalse();
            });
        }
    }

    @Test
    @Tag("long")
    void compactedTopic_lagsByTheRecordsThatAreLeft() throws Exception {
        tap.create(
                "prices",
                1,
                Map.of("cleanup.policy", "compact", "segment.ms", "100", "min.cleanable.dirty.ratio", "0"));
        try (KafkaProducer<String, byte[]> producer = tap.producer(Map.of())) {
            IntStream.range(0, 500)
                    .forEach(i -> producer.send(new ProducerRecord<>("prices", "item-" + i % 10, new byte[1])));
            producer.flush();
            Thread.sleep(500);
            producer.send(new ProducerRecord<>("prices", "closes the segment", new byte[1]));
        }
        service.eventually(() -> assertThat(tap.read("prices")).hasSize(11));
        setOffset("team-prices", "prices", 0);

        awaitGroup("team-prices", "unmanaged", 0, 11);
    }

    @Test
    @Tag("long")
    void learnedTimePerRecord_survivesTheDeathOfItsInstance() throws Exception {
        tap.create("jobs", 2, Map.of());
        write("jobs", 2, 20_000, Duration.ZERO);
        try (Instance one = watcher("left", "pair", "workers").start();
                Instance other = watcher("right", "pair", "workers").start()) {
            try (TestConsumer consumer = new TestConsumer(address, "workers", "jobs", Duration.ofMillis(20))) {
                one.eventually(
                        () -> assertThat(group(one, "workers").at("/speed/mean").asDouble())
                                .isCloseTo(consumer.secondsPerRecord(), withinPercentage(10)));
            }
            one.eventually(() ->
                    assertThat(group(one, "workers").path("state").asText()).isEqualTo("stopped"));
            JsonNode before = group(one, "workers");
            boolean owner = one.metric("group_members") == 0;
            Instance survivor = owner ? other : one;
            (owner ? one : other).kill();

            survivor.eventually(() -> assertThat(survivor.metric("group_lag_records"))
                    .isEqualTo(before.at("/lag/records").asDouble()));
            write("jobs", 2, 10, Duration.ZERO);
            survivor.eventually(() -> assertThat(survivor.metric("group_lag_records"))
                    .isEqualTo(before.at("/lag/records").asDouble() + 10));
            assertThat(group(survivor, "workers").at("/speed/mean").asDouble())
                    .isCloseTo(before.at("/speed/mean").asDouble(), withinPercentage(5));
        }
    }

    @Test
    @Tag("long")
    void forecast_startsFromTheRealConsumersBacklog() throws Exception {
        tap.create("mails", 1, Map.of());
        write("mails", 1, 20_000, Duration.ZERO);
        try (TestConsumer consumer = new TestConsumer(address, "team-mail", "mails", Duration.ofMillis(20))) {
            service.eventually(() -> {
                write("mails", 1, 1, Duration.ZERO);
                JsonNode report = service.json("/api/v1/stream?name=team-mail");
                assertThat(report.at("/forecast/stretches")).hasSize(2);
                assertThat(report.at("/forecast/backlogObserved").asBoolean()).isTrue();
                assertThat(report.at("/forecast/backlog").asDouble())
                        .isCloseTo(
                                report.at("/group/lag/records").asDouble() * consumer.secondsPerRecord(),
                                withinPercentage(15));
            });
            assertThat(service.json("/api/v1/what-if?name=team-mail&servers=16").toString())
                    .contains("Only 1 of the 16");
        }
    }

    @Test
    @Tag("long")
    void twoHundredGroups_areAllReported_withinTheDocumentedRate() throws Exception {
        tap.create("shared", 1, Map.of());
        write("shared", 1, 200, Duration.ZERO);
        for (int number = 0; number < 200; number++) {
            setOffset("many-" + number, "shared", number);
        }
        try (Instance many = watcher("many", "fleet", "many-*").start()) {
            many.eventually(() -> assertThat(many.metric("group_lag_records")).isEqualTo(200 * 201 / 2.0));
            long start = System.nanoTime();
            double before = many.metric("group_looks_total");
            Thread.sleep(20_000);
            double looks = many.metric("group_looks_total") - before;

            // Looks and surveys come in rounds of 200, and one of each may fall just inside the time.
            assertThat(looks).isPositive().isLessThanOrEqualTo(110 * (System.nanoTime() - start) / 1e9 + 400);
        }
    }
}
