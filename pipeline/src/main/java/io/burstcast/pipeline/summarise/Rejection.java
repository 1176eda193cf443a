package io.burstcast.pipeline.summarise;

import io.burstcast.ingest.record.BadRecordException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * A record that was set aside, as it appears on the rejected topic. The topic, partition and offset lead to the original.
 *
 * @param time the arrival's time in seconds, where it could be read
 * @param value the start of the value, for a record that could not be read; never from a watched topic
 */
public record Rejection(
        int version,
        String reason,
        String detail,
        @Nullable String stream,
        String topic,
        int partition,
        long offset,
        @Nullable BigDecimal time,
        @Nullable String value) {

    static final String FUTURE = "future";
    static final String AHEAD = "ahead_of_stream";
    static final String LATE = "late";
    static final String TOO_MANY_STREAMS = "too_many_streams";

    private static final int VERSION = 1;
    private static final int SAMPLE_BYTES = 1024;

    /** Every reason that this release gives. */
    public static List<String> reasons() {
        return Stream.concat(
                        Arrays.stream(BadRecordException.Reason.values()).map(BadRecordException.Reason::label),
                        Stream.of(FUTURE, AHEAD, LATE, TOO_MANY_STREAMS))
                .toList();
    }

    static Rejection unreadable(
            BadRecordException fault,
            @Nullable String stream,
            TopicPartition source,
            long offset,
            byte @Nullable [] value) {
        return new Rejection(
                VERSION,
                fault.reason().label(),
                String.valueOf(fault.getMessage()),
                stream,
                source.topic(),
                source.partition(),
                offset,
                null,
                value == null
                        ? null
                        : new String(value, 0, Math.min(value.length, SAMPLE_BYTES), StandardCharsets.UTF_8));
    }

    static Rejection of(String reason, String detail, String stream, long time, TopicPartition source, long offset) {
        return new Rejection(
                VERSION,
                reason,
                detail,
                stream,
                source.topic(),
                source.partition(),
                offset,
                BigDecimal.valueOf(time, 9),
                null);
    }
}
