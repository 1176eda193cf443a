package io.burstcast.cli.service;

import com.fasterxml.jackson.databind.node.TextNode;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.read.RowSink;
import io.burstcast.pipeline.Cluster;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Locale;
import java.util.Properties;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/**
 * Writes arrivals to Kafka as standard records, keyed by stream. The records' own timestamps are the time of sending:
 * with an old trace's times there, retention would delete them at once.
 */
final class ArrivalPublisher implements RowSink, AutoCloseable {
    private final Producer<byte[], byte[]> producer;
    private final Cluster cluster;
    private final String topic;
    private volatile @Nullable Exception failure;
    private long arrivals;

    ArrivalPublisher(Cluster cluster, String topic) {
        this.cluster = cluster;
        this.topic = topic;
        Properties config = new Properties();
        config.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
        config.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        config.put(ProducerConfig.LINGER_MS_CONFIG, 20);
        config.putAll(cluster.clientConfig());
        producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public void accept(String stream, long time, double service, int count) {
        send(stream, time, duration("service", service), count);
    }

    /** The end goes along where the log stamped it, since on a coarse clock it cannot be had from the arrival. */
    @Override
    public void accept(String stream, Completion request) {
        String end = request.end() == Completion.NO_END
                ? ""
                : ",\"end\":" + BigDecimal.valueOf(request.end(), 9).toPlainString();
        send(
                stream,
                request.arrival(),
                end
                        + duration("response", request.response())
                        + duration("wait", request.waited())
                        + duration("service", request.service())
                        + (request.fate() == Completion.Fate.SERVED
                                ? ""
                                : ",\"status\":\"" + request.fate().name().toLowerCase(Locale.ROOT) + '"')
                        + traits(request.traits()),
                request.count());
    }

    private static String traits(Traits traits) {
        StringBuilder fields = new StringBuilder(traits.host() == null ? "" : text("upstream_addr", traits.host()));
        if (traits.hasTokens()) {
            fields.append(",\"input_tokens\":" + traits.inputTokens() + ",\"output_tokens\":" + traits.outputTokens()
                    + duration("ttft", traits.firstToken()));
        }
        for (String source : traits.sources()) {
            fields.append(text(source.substring(0, source.indexOf('=')), source.substring(source.indexOf('=') + 1)));
        }
        return fields.toString();
    }

    private static String text(String name, String value) {
        return "," + TextNode.valueOf(name) + ":" + TextNode.valueOf(value);
    }

    private static String duration(String name, double seconds) {
        return Double.isNaN(seconds) ? "" : ",\"" + name + "\":" + seconds;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps the first failure.
    private void send(String stream, long time, String fields, int count) {
        check();
        String value = "{\"time\":" + BigDecimal.valueOf(time, 9).toPlainString() + fields
                + (count == 1 ? "" : ",\"count\":" + count) + "}";
        producer.send(
                new ProducerRecord<>(
                        topic, stream.getBytes(StandardCharsets.UTF_8), value.getBytes(StandardCharsets.UTF_8)),
                (written, fault) -> {
                    if (fault != null && failure == null) {
                        failure = fault;
                    }
                });
        arrivals += count;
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
        producer.close(Duration.ofSeconds(5));
    }
}
