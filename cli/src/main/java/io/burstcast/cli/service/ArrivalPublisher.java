package io.burstcast.cli.service;

import io.burstcast.ingest.Completion;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.pipeline.Cluster;
import io.burstcast.pipeline.clients.Timers;
import io.burstcast.pipeline.config.KafkaSettings;
import io.burstcast.pipeline.intake.StandardRecords;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Writes arrivals to Kafka as standard records. While the cluster is away it keeps them, holds up its caller once its buffer is
 * full, and says so. The producer is idempotent, so what it sends again is not doubled.
 */
final class ArrivalPublisher implements RowSink, AutoCloseable {
    /** So many seconds without an answer are an absence. An election of a leader takes less. */
    private static final int SILENT_SECONDS = 5;

    private final ScheduledExecutorService watch = Timers.daemon("publisher");
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong answered = new AtomicLong();
    private final Producer<byte[], byte[]> producer;
    private final Cluster cluster;
    private final KafkaSettings kafka;
    private final PrintWriter err;
    private volatile @Nullable Exception failure;
    private long arrivals;
    private long answeredBefore;
    private int silentSeconds;

    @SuppressWarnings("FutureReturnValueIgnored") // The watch throws nothing.
    ArrivalPublisher(Cluster cluster, KafkaSettings kafka, PrintWriter err) {
        this.cluster = cluster;
        this.kafka = kafka;
        this.err = err;
        Properties client = cluster.clientConfig();
        String forever = String.valueOf(Integer.MAX_VALUE);
        client.putIfAbsent(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, forever);
        client.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, forever);
        producer = StandardRecords.producer(client, Map.of());
        watch.scheduleAtFixedRate(this::tellOfAbsence, 1, 1, TimeUnit.SECONDS);
    }

    /** Connects, however long the cluster takes to appear. Any other fault, such as a wrong password, is thrown at once. */
    static Cluster awaitCluster(KafkaSettings kafka, PrintWriter err) {
        for (boolean told = false; ; told = true) {
            try {
                return Cluster.connect(kafka);
            } catch (IllegalArgumentException e) {
                if (!(e.getCause() instanceof TimeoutException)) {
                    throw e;
                } else if (!told) {
                    err.println("burstcast: " + e.getMessage() + ". Waiting for it; Ctrl-C gives up.");
                }
            }
        }
    }

    private void tellOfAbsence() {
        long now = answered.get();
        if (now > answeredBefore || now == sent.get()) {
            if (silentSeconds >= SILENT_SECONDS) {
                err.println(kafka + " is back after " + silentSeconds + " s. Sending what was kept.");
            }
            silentSeconds = 0;
        } else if (++silentSeconds == SILENT_SECONDS) {
            err.println(kafka + " does not answer. Waiting for it, and keeping the arrivals; Ctrl-C gives them up.");
        }
        answeredBefore = now;
    }

    @Override
    public void accept(String stream, long time, double service, int count) {
        accept(stream, Completion.arriving(time, service, count));
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the first failure.
    public void accept(String stream, Completion request) {
        check();
        sent.incrementAndGet();
        producer.send(StandardRecords.of(kafka.arrivals(), stream, request), (written, fault) -> {
            if (fault == null) {
                answered.incrementAndGet();
            } else if (failure == null) {
                failure = fault;
            }
        });
        arrivals += request.count();
    }

    /** Waits until the cluster has every record, and gives the number of arrivals in them. */
    long flush() {
        producer.flush();
        check();
        return arrivals;
    }

    private void check() {
        Exception fault = failure;
        if (fault != null) {
            throw new IllegalStateException(
                    "not every arrival was sent: " + cluster.explained(fault).getMessage(), fault);
        }
    }

    @Override
    public void close() {
        watch.shutdownNow();
        producer.close(Duration.ofSeconds(5));
    }
}
