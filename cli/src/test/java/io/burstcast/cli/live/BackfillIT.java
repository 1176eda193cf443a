package io.burstcast.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.cli.broker.EmbeddedBroker;
import io.burstcast.cli.rig.Instance;
import io.burstcast.cli.rig.Ports;
import io.burstcast.cli.rig.Wiretap;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The hardest backlog: response times whose streams are spread over all partitions, with Kafka timestamps older than the
 * one moment that all partitions have reached. It can only be merged as a whole, which may take longer than a transaction is allowed.
 */
@Tag("long")
class BackfillIT {
    private static final int RECORDS = Integer.getInteger("burstcast.records", 5_000_000);
    private static final int STREAMS = 300;
    private static final double RATE_EACH = 10;
    private static final double MEAN_SERVICE = 0.07;
    private static final int PARTITIONS = 4;

    @TempDir
    Path directory;

    /** Each stream is an M/M/1 queue, by Lindley's recursion. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private static void send(Wiretap tap, boolean afterLiveRecords) {
        SplittableRandom random = new SplittableRandom(1);
        long today = System.currentTimeMillis();
        long start = (today - 86_400_000) * 1_000_000;
        double[] freeAt = new double[STREAMS];
        double now = 0;
        try (KafkaProducer<String, byte[]> producer = tap.producer(Map.of("batch.size", 1 << 18, "linger.ms", 20))) {
            byte[] live = ("{\"time\":" + Wiretap.seconds(today * 1_000_000) + "}").getBytes(UTF_8);
            for (int partition = 0; afterLiveRecords && partition < PARTITIONS; partition++) {
                producer.send(new ProducerRecord<>("arrivals", partition, today, "live", live));
            }
            for (int i = 0; i < RECORDS; i++) {
                now += random.nextExponential() / (RATE_EACH * STREAMS);
                int stream = random.nextInt(STREAMS);
                freeAt[stream] = Math.max(freeAt[stream], now) + MEAN_SERVICE * random.nextExponential();
                long time = start + (long) (now * 1e9);
                String value = "{\"stream\":\"s" + stream + "\",\"time\":" + Wiretap.seconds(time) + ",\"response\":"
                        + Wiretap.seconds((long) ((freeAt[stream] - now) * 1e9)) + "}";
                producer.send(new ProducerRecord<>(
                        "arrivals", random.nextInt(PARTITIONS), time / 1_000_000, null, value.getBytes(UTF_8)));
            }
        }
    }

    @Test
    void spreadBackfill_killedOnTheWay_isCountedOnceAndNothingIsLate() throws Exception {
        int port = Ports.next();
        String bootstrap = "127.0.0.1:" + port;
        try (EmbeddedBroker broker = EmbeddedBroker.start(directory.resolve("broker"), port);
                Wiretap tap = new Wiretap(bootstrap);
                Instance service = new Instance(directory.resolve("service"), "run", "--bootstrap", bootstrap)) {
            service.environment.put("JAVA_OPTS", "-Xmx3g");
            service.environment.put("BURSTCAST_LIMITS_HELD", "256MB");
            tap.create("arrivals", PARTITIONS, Map.of());
            send(tap, true);

            long begun = System.nanoTime();
            service.launch().eventually(() -> assertThat(backfilled(service)).isGreaterThan(RECORDS / 10.0));
            double atTheKill = backfilled(service);
            service.kill();
            assertThat(atTheKill).as("committed before the merge was over").isLessThan(RECORDS);

            service.launch()
                    .eventually(() -> assertThat(backfilled(service) + service.metric("rejected_records_total"))
                            .isEqualTo(RECORDS));
            assertThat(service.metric("rejected_records_total")).isZero();
            System.out.printf(
                    "killed at %.0f, all %d after %.0f s%n", atTheKill, RECORDS, (System.nanoTime() - begun) / 1e9);
        }
    }

    @Test
    void spreadBackfill_intoARunningService_isMergedOnItsOwnTimestamps() throws Exception {
        int port = Ports.next();
        String bootstrap = "127.0.0.1:" + port;
        try (EmbeddedBroker broker = EmbeddedBroker.start(directory.resolve("broker"), port);
                Wiretap tap = new Wiretap(bootstrap);
                Instance service = new Instance(directory.resolve("service"), "run", "--bootstrap", bootstrap)) {
            service.environment.put("JAVA_OPTS", "-Xmx3g");
            tap.create("arrivals", PARTITIONS, Map.of());
            service.start();
            // A first stream shows that the quiet partitions have moved on to the present.
            tap.keyed("arrivals", "live", System.currentTimeMillis() * 1_000_000);
            service.eventually(
                    () -> assertThat(service.metric("arrivals_total", "live")).isEqualTo(1));
            Thread.sleep(10_000);
            send(tap, false);

            service.eventually(() -> assertThat(backfilled(service) + service.metric("rejected_records_total"))
                    .isEqualTo(RECORDS));
            assertThat(service.metric("rejected_records_total")).isZero();
        }
    }

    private static double backfilled(Instance service) {
        return service.series("arrivals_total", "", "stream=\"s").getOrDefault("", 0.0);
    }
}
