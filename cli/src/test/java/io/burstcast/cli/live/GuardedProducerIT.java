package io.burstcast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Wiretap;
import io.burstcast.pipeline.clients.BoundedConsumer;
import io.burstcast.pipeline.clients.GuardedProducer;
import io.burstcast.pipeline.clients.GuardedProducer.Safeguards;
import io.burstcast.pipeline.clients.TransactionGuard;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.config.Settings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Ways in which Kafka's producer waits for ever or loses records. A running service meets them only by chance. */
@Tag("long")
@Timeout(120)
class GuardedProducerIT {
    private EmbeddedBroker broker;
    private String address;
    private Wiretap tap;
    private Admin admin;
    private TransactionGuard guard;
    private GuardedProducer producer;
    private volatile Supplier<Set<String>> gone = () -> Set.of("deleted");

    @BeforeEach
    void beginTransaction(@TempDir Path directory) throws Exception {
        int port = Ports.next();
        address = "127.0.0.1:" + port;
        broker = EmbeddedBroker.start(directory, port, Map.of("auto.create.topics.enable", "false"));
        tap = new Wiretap(address);
        tap.create("kept", 1, Map.of());
        admin = tap.admin();
        KafkaSettings kafka = Settings.load(Map.of(), null, Map.of(), Map.of("kafka.bootstrap", address))
                .kafka();
        guard = new TransactionGuard(admin, new Properties(), kafka, List.of());
        producer = new GuardedProducer(
                Map.of("bootstrap.servers", address, "transactional.id", "own", "max.block.ms", 15_000),
                new Safeguards(guard, topic -> true, topics -> gone.get()));
        producer.initTransactions();
        producer.beginTransaction();
    }

    @AfterEach
    void stop() {
        producer.close(Duration.ZERO);
        guard.close();
        admin.close();
        tap.close();
        broker.close();
    }

    @Test
    void offsetsOfADeletedTopic_doNotHoldUpTheCommit() {
        try (BoundedConsumer member = new BoundedConsumer(Map.of("bootstrap.servers", address, "group.id", "own"))) {
            producer.sendOffsetsToTransaction(
                    Map.of(
                            new TopicPartition("deleted", 0), new OffsetAndMetadata(5),
                            new TopicPartition("kept", 0), new OffsetAndMetadata(7)),
                    member.groupMetadata());
        }
        producer.commitTransaction();
        await().untilAsserted(() -> assertThat(tap.committed("own", "kept", 0)).isEqualTo(7));
    }

    @Test
    @Timeout(10)
    void topicDeletedAfterItWasLookedFor_looksLikeAFencing_longBeforeTheCommitTimesOut() {
        AtomicInteger looks = new AtomicInteger();
        gone = () -> looks.getAndIncrement() == 0 ? Set.of() : Set.of("deleted");

        try (BoundedConsumer member = new BoundedConsumer(Map.of("bootstrap.servers", address, "group.id", "own"))) {
            assertThatThrownBy(() -> producer.sendOffsetsToTransaction(
                            Map.of(new TopicPartition("deleted", 0), new OffsetAndMetadata(5)), member.groupMetadata()))
                    .isInstanceOf(ProducerFencedException.class);
        }
        assertThatThrownBy(producer::abortTransaction).isInstanceOf(ProducerFencedException.class);
    }

    /** Were the markers still owed, a restart could skip them unnoticed, and the next abort would take these records along. */
    @Test
    void commit_returnsOnlyOnceItsMarkersAreWritten() throws Exception {
        for (int round = 0; round < 20; round++) {
            producer.send(new ProducerRecord<>("kept", new byte[1])).get();
            producer.commitTransaction();

            assertThat(admin.describeProducers(List.of(new TopicPartition("kept", 0)))
                            .all()
                            .get()
                            .values())
                    .flatMap(partition -> partition.activeProducers())
                    .singleElement()
                    .satisfies(state ->
                            assertThat(state.currentTransactionStartOffset()).isEmpty());
            producer.beginTransaction();
        }
    }

    /** The abort also took the records of tasks that Streams does not restore unless it is fenced. */
    @Test
    void abort_letsNoFurtherTransactionBegin() throws Exception {
        producer.send(new ProducerRecord<>("kept", new byte[1])).get();
        producer.abortTransaction();
        assertThatThrownBy(producer::beginTransaction).isInstanceOf(ProducerFencedException.class);
    }

    @Test
    void commitThatTimesOut_looksLikeAFencing_andLeavesNothingToWaitFor() throws Exception {
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>("kept", new byte[1]);
        producer.send(record).get();
        broker.close();
        assertThatThrownBy(producer::commitTransaction).isInstanceOf(ProducerFencedException.class);
        assertThatThrownBy(() -> producer.send(record).get()).hasCauseInstanceOf(ProducerFencedException.class);
        assertThatThrownBy(producer::abortTransaction).isInstanceOf(ProducerFencedException.class);
        producer.flush();
        producer.close();
    }
}
