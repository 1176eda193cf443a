package io.burstcast.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Wiretap;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AbortTransactionSpec;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Transactions whose marker the broker skipped, made by cutting the marker off the log while the broker is down. */
@Tag("long")
class HangingTransactionIT {
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";

    @TempDir
    Path directory;

    private Path logs;
    private int port;
    private String address;

    @BeforeEach
    void choosePlace() throws IOException {
        logs = directory.resolve("burstcast-data/kafka");
        port = Ports.next();
        address = "127.0.0.1:" + port;
    }

    /** Runs one transaction, and waits until its markers are written. */
    private static void transact(Wiretap tap, String id, boolean commit, Consumer<KafkaProducer<String, byte[]>> work) {
        try (KafkaProducer<String, byte[]> producer = tap.transactional(id);
                Admin admin = tap.admin()) {
            producer.beginTransaction();
            work.accept(producer);
            producer.flush();
            if (commit) {
                producer.commitTransaction();
            } else {
                producer.abortTransaction();
            }
            await().until(() -> admin.describeTransactions(List.of(id))
                    .description(id)
                    .get()
                    .state()
                    .name()
                    .startsWith("COMPLETE"));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private static Consumer<KafkaProducer<String, byte[]>> write(String topic, int partition, int records) {
        return producer -> {
            for (int i = 0; i < records; i++) {
                producer.send(new ProducerRecord<>(topic, partition, "web", "{}".getBytes(UTF_8)));
            }
        };
    }

    /** Cuts off each partition's last batch, and removes all that the broker would rebuild after a crash. */
    private void cutMarkers(String... partitions) throws IOException {
        for (String partition : partitions) {
            Path segment = logs.resolve(partition).resolve("0".repeat(20) + ".log");
            ByteBuffer log = ByteBuffer.wrap(Files.readAllBytes(segment));
            int last = 0;
            // A batch starts with its offset, and then the length of the rest.
            for (int at = 0; at < log.limit(); at += Long.BYTES + Integer.BYTES + log.getInt(at + Long.BYTES)) {
                last = at;
            }
            try (Stream<Path> files = Files.list(segment.getParent())) {
                for (Path file : files.filter(each -> each.toString().matches(".*(index|snapshot)"))
                        .toList()) {
                    Files.delete(file);
                }
            }
            Files.write(segment, Arrays.copyOf(log.array(), last));
        }
        Files.delete(logs.resolve(".kafka_cleanshutdown"));
        Files.delete(logs.resolve("recovery-point-offset-checkpoint"));
    }

    @Test
    void embeddedBroker_endsEachAsItsCoordinatorDecided() throws Exception {
        EmbeddedBroker broker = EmbeddedBroker.start(logs, port);
        try (broker;
                Wiretap tap = new Wiretap(address);
                KafkaConsumer<String, String> member = new KafkaConsumer<>(
                        Map.of("bootstrap.servers", address, "group.id", "burstcast-summarise"),
                        new StringDeserializer(),
                        new StringDeserializer())) {
            tap.create("arrivals", 2, Map.of());
            transact(tap, "committer", true, write("arrivals", 0, 5));
            transact(tap, "aborter", false, write("arrivals", 1, 7));
            transact(
                    tap,
                    "burstcast-summarise-crashed-1",
                    false,
                    producer -> producer.sendOffsetsToTransaction(
                            Map.of(new TopicPartition("arrivals", 0), new OffsetAndMetadata(3)),
                            member.groupMetadata()));
        }
        cutMarkers("arrivals-0", "arrivals-1", "__consumer_offsets-0");

        try (Instance service = new Instance(directory, "run", "--kafka-port", port, "--step", "1s")) {
            service.start()
                    .eventually(() ->
                            assertThat(service.metric("pipeline_lag_seconds")).isLessThan(5));
            service.eventually(
                    () -> assertThat(service.metric("arrivals_total")).isEqualTo(5));
            assertThat(service.log())
                    .contains(
                            "arrivals partition 0 from offset 0. It is now committed",
                            "arrivals partition 1 from offset 0. It is now aborted",
                            "__consumer_offsets partition 0 from offset 0. It is now aborted");
        }
    }

    @Test
    void clusterThatForbidsTheRepair_getsThePartitionAndTheRemedy_andCommitsNoAbortedRecord() throws Exception {
        int loginPort = Ports.next();
        Map<String, String> secured = Map.of(
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "allow.everyone.if.no.acl.found", "true",
                "super.users", "User:ANONYMOUS",
                "listeners", "SASL_PLAINTEXT://127.0.0.1:" + loginPort,
                "listener.security.protocol.map",
                        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "listener.name.sasl_plaintext.plain.sasl.jaas.config", LOGIN + "user_burstcast=\"secret\";");
        EmbeddedBroker broker = EmbeddedBroker.start(logs, port, secured);
        try (broker;
                Wiretap tap = new Wiretap(address);
                Admin admin = tap.admin()) {
            // Any ACL on the cluster ends everyone else's rights there.
            admin.createAcls(List.of(new AclBinding(
                            new ResourcePattern(ResourceType.CLUSTER, "kafka-cluster", PatternType.LITERAL),
                            new AccessControlEntry("User:other", "*", AclOperation.ALL, AclPermissionType.ALLOW))))
                    .all()
                    .get();
            tap.create("burstcast-rejected", 1, Map.of());
            transact(tap, "burstcast-summarise-crashed-1", false, write("burstcast-rejected", 0, 4));
        }
        cutMarkers("burstcast-rejected-0");

        EmbeddedBroker restarted = EmbeddedBroker.start(logs, port, secured);
        try (restarted;
                Wiretap tap = new Wiretap(address);
                Admin admin = tap.admin();
                Instance service =
                        new Instance(directory.resolve("service"), "run", "--bootstrap", "127.0.0.1:" + loginPort)) {
            service.environment.putAll(Map.of(
                    "BURSTCAST_KAFKA_PROPERTIES_SECURITY_PROTOCOL", "SASL_PLAINTEXT",
                    "BURSTCAST_KAFKA_PROPERTIES_SASL_MECHANISM", "PLAIN",
                    "BURSTCAST_KAFKA_PROPERTIES_SASL_JAAS_CONFIG",
                            LOGIN + "username=\"burstcast\" password=\"secret\";"));
            service.launch()
                    .eventually(() -> assertThat(service.get("/health"))
                            .contains("abort --topic burstcast-rejected --partition 0 --start-offset 0"));
            assertThat(service.status("/health")).isEqualTo(503);

            TopicPartition partition = new TopicPartition("burstcast-rejected", 0);
            ProducerState producer = admin.describeProducers(List.of(partition))
                    .partitionResult(partition)
                    .get()
                    .activeProducers()
                    .get(0);
            admin.abortTransaction(new AbortTransactionSpec(
                            partition, producer.producerId(), (short) producer.producerEpoch(), 0))
                    .all()
                    .get();
            service.eventually(() -> assertThat(service.status("/ready")).isEqualTo(200));
            assertThat(service.status("/health")).isEqualTo(200);
            assertThat(tap.read("burstcast-rejected")).isEmpty();
        }
    }
}
