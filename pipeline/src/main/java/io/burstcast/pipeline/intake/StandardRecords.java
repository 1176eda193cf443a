package io.burstcast.pipeline.intake;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.record.RecordMapping;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Arrivals as the records that Burstcast itself writes, keyed by stream. A header marks them, so that they are read in the standard
 * form whatever the {@code record} settings say of the user's own. Their Kafka timestamps are the time of sending: with an old
 * trace's times there, retention would delete them at once.
 */
public final class StandardRecords {
    private static final String HEADER = "burstcast.standard";
    private static final byte[] VERSION = {'1'};
    private static final long SECOND = 1_000_000_000;

    private StandardRecords() {}

    /** A producer for the arrivals topic. The user's properties in {@code client} win over all but those that are {@code required}. */
    public static Producer<byte[], byte[]> producer(Properties client, Map<String, String> required) {
        return new KafkaProducer<>(
                producerConfig(client, required), new ByteArraySerializer(), new ByteArraySerializer());
    }

    static Properties producerConfig(Properties client, Map<String, String> required) {
        Properties config = new Properties();
        config.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
        config.put(ProducerConfig.BATCH_SIZE_CONFIG, 128 << 10);
        config.put(ProducerConfig.LINGER_MS_CONFIG, 20);
        config.putAll(client);
        config.putAll(required);
        return config;
    }

    /** How to read a marked record, where the user's own are read by {@code own}. */
    public static RecordMapping mapping(RecordMapping own) {
        return RecordMapping.STANDARD.by(own.traits().by());
    }

    public static boolean isMarked(ConsumerRecord<?, ?> record) {
        return record.headers().lastHeader(HEADER) != null;
    }

    /** The end goes along where the log stamped it, since on a coarse clock it cannot be had from the arrival. */
    public static ProducerRecord<byte[], byte[]> of(String topic, String stream, Completion request) {
        StringBuilder json = seconds(new StringBuilder(160).append("{\"time\":"), request.arrival());
        if (request.end() != Completion.NO_END) {
            seconds(json.append(",\"end\":"), request.end());
        }
        duration(json, "response", request.response());
        duration(json, "wait", request.waited());
        duration(json, "service", request.service());
        if (request.fate() != Completion.Fate.SERVED) {
            text(json, "status", request.fate().name().toLowerCase(Locale.ROOT));
        }
        traits(json, request.traits());
        if (request.count() != 1) {
            json.append(",\"count\":").append(request.count());
        }
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(
                topic,
                stream.getBytes(StandardCharsets.UTF_8),
                json.append('}').toString().getBytes(StandardCharsets.UTF_8));
        record.headers().add(HEADER, VERSION);
        return record;
    }

    private static void traits(StringBuilder json, Traits traits) {
        if (traits.host() != null) {
            text(json, "upstream_addr", traits.host());
        }
        if (traits.hasTokens()) {
            json.append(",\"input_tokens\":").append(traits.inputTokens());
            json.append(",\"output_tokens\":").append(traits.outputTokens());
            duration(json, "ttft", traits.firstToken());
        }
        for (String source : traits.sources()) {
            int equals = source.indexOf('=');
            text(json, source.substring(0, equals), source.substring(equals + 1));
        }
    }

    /** With all nine decimals. The fraction is written after a leading 1, which keeps its zeros and then makes way for the point. */
    private static StringBuilder seconds(StringBuilder json, long nanos) {
        int point = json.append(nanos < 0 ? "-" : "")
                .append(Math.abs(nanos) / SECOND)
                .length();
        json.append(SECOND + Math.abs(nanos) % SECOND).setCharAt(point, '.');
        return json;
    }

    private static void text(StringBuilder json, String name, String value) {
        JsonStringEncoder.getInstance().quoteAsString(name, json.append(",\""));
        JsonStringEncoder.getInstance().quoteAsString(value, json.append("\":\""));
        json.append('"');
    }

    private static void duration(StringBuilder json, String name, double seconds) {
        if (!Double.isNaN(seconds)) {
            json.append(",\"").append(name).append("\":").append(NumberOutput.toString(seconds, true));
        }
    }
}
