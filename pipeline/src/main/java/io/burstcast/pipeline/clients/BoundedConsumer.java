package io.burstcast.pipeline.clients;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * A consumer whose poll ends once its records take {@link #POLL_BYTES} of heap. Kafka's own limits count records or
 * compressed bytes, and a megabyte of zstd can hold gigabytes.
 *
 * <p>When a deserializer throws, the consumer returns the records before that one and offers it again in the next poll.
 * That is the only way to end a poll early, and it costs small records nothing.
 */
public class BoundedConsumer extends KafkaConsumer<byte[], byte[]> {
    /** A full poll of 10,000 records of a kilobyte fits, and several threads' polls are small beside a 512 MB heap. */
    static final long POLL_BYTES = 16 << 20;

    /** The consumer names the partition that it cannot decode only in this message. */
    private static final Pattern UNDECODABLE = Pattern.compile("fetching the next record from (\\S+)-(\\d+)\\. ");

    /**
     * A stream thread that has lost its tasks polls without waiting until it has rejoined, which would spin a whole core while the
     * broker is away. This is long enough for a request and its answer, and no delay to the rebalance.
     */
    private static final Duration REJOIN_WAIT = Duration.ofMillis(50);

    private final Budget budget;
    private final boolean inGroup;

    public BoundedConsumer(Map<String, Object> config) {
        this(config, new Budget());
    }

    private BoundedConsumer(Map<String, Object> config, Budget budget) {
        super(config, budget.new Copier(), budget.new Copier());
        this.budget = budget;
        inGroup = config.get(ConsumerConfig.GROUP_ID_CONFIG) != null;
    }

    /** The settings for one that is in no group, sees only committed records, and changes nothing on the cluster. */
    public static Map<String, Object> bystander(Map<String, Object> client) {
        Map<String, Object> config = new HashMap<>(client);
        config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        config.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
        config.put(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000);
        config.remove(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG);
        return config;
    }

    /**
     * {@inheritDoc}
     *
     * @throws IllegalStateException naming a partition whose records cannot be decoded, since trying again cannot help
     */
    @Override
    public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        budget.spent = 0;
        budget.firstRecord = null;
        try {
            return super.poll(inGroup && timeout.isZero() && assignment().isEmpty() ? REJOIN_WAIT : timeout);
        } catch (KafkaException e) {
            Matcher place = UNDECODABLE.matcher(String.valueOf(e.getMessage()));
            if (!place.find()) {
                throw e;
            }
            throw new IllegalStateException(
                    "topic " + place.group(1) + " partition " + place.group(2) + " cannot be read: " + reason(e));
        }
    }

    private static String reason(Throwable fault) {
        Throwable root = fault;
        boolean linkage = false;
        while (root.getCause() != null) {
            root = root.getCause();
            linkage |= root instanceof LinkageError;
        }
        String detail = Objects.requireNonNullElse(root.getMessage(), root.toString())
                .lines()
                .findFirst()
                .orElse("");
        return linkage
                ? "its compression needs a native library that did not load (" + detail
                        + "). The data directory or java.io.tmpdir must be writable, and not mounted noexec"
                : detail;
    }

    /** The bytes of keys, values and headers in the poll under way. */
    private static final class Budget {
        long spent;
        /** Each record has headers of its own, by which its key and its value are known to belong together. */
        @Nullable
        Headers firstRecord;

        /** The first record always passes, whatever its size. Were it refused, the poll would fail. */
        @SuppressWarnings("ReferenceEquality")
        void spend(Headers headers, int bytes) {
            if (firstRecord == null) {
                firstRecord = headers;
            } else if (spent > POLL_BYTES && headers != firstRecord) {
                throw new SerializationException("the poll is full, and this record is left for the next");
            }
            spent += bytes;
            for (Header header : headers) {
                byte[] value = header.value();
                spent += header.key().length() + (value == null ? 0 : value.length);
            }
        }

        final class Copier implements Deserializer<byte[]> {
            @Override
            public byte[] deserialize(String topic, byte[] data) {
                return data;
            }

            @Override
            public byte[] deserialize(String topic, Headers headers, ByteBuffer data) {
                spend(headers, data.remaining());
                byte[] copy = new byte[data.remaining()];
                data.get(data.position(), copy);
                return copy;
            }
        }
    }
}
