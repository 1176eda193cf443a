package io.burstcast.pipeline.summarise.route;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Limits;
import io.burstcast.ingest.record.BadRecordException;
import io.burstcast.ingest.record.RecordMapping;
import io.burstcast.ingest.record.RecordParser;
import io.burstcast.ingest.spans.SpanRecords;
import io.burstcast.ingest.text.NameCache;
import io.burstcast.pipeline.config.Settings;
import io.burstcast.pipeline.config.Watch;
import io.burstcast.pipeline.intake.StandardRecords;
import io.burstcast.pipeline.summarise.wire.BatchWriter;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Turns a record of the arrivals topic, or of a watched one, into an arrival. It holds the last one read. */
final class RecordReader {
    private static final String DEFAULT_STREAM = "default";
    private static final long NANOS_PER_MILLI = 1_000_000;

    private final Settings settings;
    private final RecordParser own;
    private final RecordParser standard;
    private final NameCache names = new NameCache();
    private final Map<String, Optional<Watch>> watches = new HashMap<>();

    String stream = DEFAULT_STREAM;
    long time;
    private double service;
    private int count;
    private @Nullable Completion completion;

    RecordReader(Settings settings) {
        this.settings = settings;
        own = new RecordParser(settings.mapping());
        RecordMapping marked = StandardRecords.mapping(settings.mapping());
        standard = marked.equals(settings.mapping()) ? own : new RecordParser(marked);
    }

    void readValue(ConsumerRecord<byte[], byte[]> record) throws BadRecordException {
        RecordParser parser = StandardRecords.isMarked(record) ? standard : own;
        parser.parse(record.value(), nanosOf(record));
        String named = parser.stream();
        if (named == null) {
            byte[] key = record.key();
            named = key == null || key.length == 0 ? DEFAULT_STREAM : nameOf(key);
        }
        if (named == null) {
            throw new BadRecordException(
                    BadRecordException.Reason.BAD_STREAM_NAME,
                    "the key is not printable UTF-8 text of at most " + Limits.STREAM_NAME_LENGTH + " characters");
        }
        stream = named;
        time = parser.time();
        service = parser.service();
        count = parser.count();
        completion = parser.completion();
    }

    /** Takes only the record's timestamp, and leaves the stream to be named. */
    void readStamp(ConsumerRecord<byte[], byte[]> record) throws BadRecordException {
        time = nanosOf(record);
        if (time < 0) {
            throw new BadRecordException(BadRecordException.Reason.MISSING_TIME, "the record has no timestamp");
        }
        service = ArrivalSink.NO_SERVICE;
        count = 1;
        completion = null;
    }

    void readWatched(ConsumerRecord<byte[], byte[]> record, TopicPartition source, Watch watch)
            throws BadRecordException {
        readStamp(record);
        stream = switch (watch.by()) {
            case TOPIC -> source.topic();
            case PARTITION -> source.topic() + "/" + source.partition();
            case KEY -> anyNameOf(record.key(), source);
            case HEADER -> {
                Header header = record.headers().lastHeader(watch.header());
                yield anyNameOf(header == null ? null : header.value(), source);
            }
        };
    }

    /** Holds one of a record's spans as the last arrival. */
    void take(SpanRecords.Request span) {
        stream = span.stream();
        completion = span.completion();
        time = completion.arrival();
    }

    /** Null for a topic that is read only for a consumer group. */
    @Nullable
    Watch watchOf(TopicPartition source) {
        return watches.computeIfAbsent(source.topic(), settings::watch).orElse(null);
    }

    /** Null if the bytes are no name. Broken UTF-8 is none, or different keys would become one stream. */
    @Nullable
    String nameOf(byte @Nullable [] bytes) {
        String name = bytes == null ? null : names.of(bytes, 0, bytes.length);
        return name == null || name.indexOf('\uFFFD') >= 0 ? null : name;
    }

    /** A watched topic's keys were not made for us, so binary ones are named in hex and long ones by a digest. */
    private String anyNameOf(byte @Nullable [] bytes, TopicPartition source) {
        if (bytes == null || bytes.length == 0) {
            return source.topic();
        }
        String name = nameOf(bytes);
        if (name != null) {
            return name;
        }
        return bytes.length <= 32
                ? "0x" + HexFormat.of().formatHex(bytes)
                : UUID.nameUUIDFromBytes(bytes).toString();
    }

    /** Negative if the record has none. The topology's extractor may have turned such a timestamp into 0. */
    private static long nanosOf(ConsumerRecord<?, ?> record) {
        return record.timestamp() <= 0
                ? -1
                : Math.min(record.timestamp(), Limits.TIME_NANOS / NANOS_PER_MILLI) * NANOS_PER_MILLI;
    }

    /** Adds the last arrival to a batch, and tells whether that must now be sent. */
    boolean addTo(BatchWriter.Lane lane, long stamp, long offset) {
        return completion == null ? lane.add(time, service, count, stamp, offset) : lane.add(completion, stamp, offset);
    }
}
