package io.burstcast.pipeline.summarise;

import io.burstcast.ingest.summary.Unpacker;
import java.util.Arrays;
import org.apache.kafka.common.TopicPartition;

/** A cursor over the arrivals that a {@link BatchWriter} packed. It starts on the first. */
final class Batch {
    private final byte[] bytes;
    private final Unpacker body;
    private final Wire arrival = new Wire();
    private final TopicPartition source;
    private final long progress;
    private final String[] names;
    private final long[] lastTimes;
    private final int arrivals;
    private final long lastStamp;
    private int position = -1;
    private long stamp;
    private long offset;

    Batch(byte[] bytes) {
        this.bytes = bytes;
        Unpacker in = new Unpacker(bytes).version("batch of routed arrivals", BatchWriter.VERSION);
        source = Wire.readPartition(in);
        progress = in.count();
        names = new String[in.size(bytes.length)];
        Arrays.setAll(names, index -> Wire.text(in));
        lastTimes = new long[names.length];
        arrivals = in.size(bytes.length);
        lastStamp = in.count();
        body = new Unpacker(in.bytes());
        advance();
    }

    void advance() {
        if (++position < arrivals) {
            arrival.readArrival(body);
            lastTimes[arrival.tag] += arrival.timeDelta;
            stamp += body.signed();
            offset += body.signed();
        }
    }

    boolean exhausted() {
        return position >= arrivals;
    }

    /** The number of arrivals behind the cursor. */
    int position() {
        return position;
    }

    byte[] bytes() {
        return bytes;
    }

    TopicPartition source() {
        return source;
    }

    long progress() {
        return progress;
    }

    long lastStamp() {
        return lastStamp;
    }

    int lanes() {
        return names.length;
    }

    int lane() {
        return arrival.tag;
    }

    String stream() {
        return names[arrival.tag];
    }

    long time() {
        return lastTimes[arrival.tag];
    }

    double service() {
        return arrival.service;
    }

    int count() {
        return arrival.count;
    }

    long stamp() {
        return stamp;
    }

    long offset() {
        return offset;
    }
}
