package io.burstcast.pipeline.summarise.wire;

import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import java.nio.charset.StandardCharsets;
import org.apache.kafka.common.TopicPartition;

/** The values that this package's binary formats share. An instance holds the last arrival that it read. */
public final class ArrivalCodec {
    /** An arrival starts with a number that holds its tag from this bit up. */
    public static final int TAG_SHIFT = 2;

    private static final int SERVED = 1;
    private static final int COUNTED = 2;

    public int tag;
    public long timeDelta;
    public double service;
    public int count;

    /** The tag is the caller's own small number. Service time and count take no room when they are the usual ones. */
    public static void writeArrival(Packer out, int tag, long timeDelta, double service, int count) {
        boolean served = !Double.isNaN(service);
        out.count(((long) tag << TAG_SHIFT) | (served ? SERVED : 0) | (count != 1 ? COUNTED : 0))
                .signed(timeDelta);
        if (served) {
            out.number(service);
        }
        if (count != 1) {
            out.count(count);
        }
    }

    public void readArrival(Unpacker in) {
        readArrival(in.count(), in);
    }

    /** For a caller that has read the first number already. */
    public void readArrival(long head, Unpacker in) {
        tag = (int) (head >>> TAG_SHIFT);
        timeDelta = in.signed();
        service = (head & SERVED) != 0 ? in.number() : ArrivalSink.NO_SERVICE;
        count = (head & COUNTED) != 0 ? size(in) : 1;
    }

    public static int size(Unpacker in) {
        return in.size(Integer.MAX_VALUE);
    }

    public static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    public static String text(Unpacker in) {
        return new String(in.bytes(), StandardCharsets.UTF_8);
    }

    public static Packer writePartition(Packer out, TopicPartition partition) {
        return out.bytes(utf8(partition.topic())).count(partition.partition());
    }

    public static TopicPartition readPartition(Unpacker in) {
        return new TopicPartition(text(in), size(in));
    }
}
