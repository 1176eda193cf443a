package io.burstcast.pipeline.summarise.wire;

import io.burstcast.fitting.pool.review.CompletionCodec;
import io.burstcast.fitting.pool.review.TraitsCodec;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.summary.Unpacker;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** A cursor over the arrivals that a {@link BatchWriter} packed. It starts on the first. */
public final class BatchReader {
    private final byte[] bytes;
    private final Unpacker body;
    private final ArrivalCodec arrival = new ArrivalCodec();
    private final TopicPartition source;
    private final long progress;
    private final String[] names;
    private final long[] lastTimes;
    private final int arrivals;
    private final long lastStamp;
    private final Unpacker completions;
    private final Unpacker appended;
    private final TraitsCodec traits = new TraitsCodec();
    private int nextAppended;
    private int completed;
    private int completionsLeft;
    private int nextCompleted;
    private @Nullable Completion completion;
    private int position = -1;
    private long stamp;
    private long offset;

    public BatchReader(byte[] bytes) {
        this.bytes = bytes;
        Unpacker in = new Unpacker(bytes).version("batch of routed arrivals", BatchWriter.VERSION);
        source = ArrivalCodec.readPartition(in);
        progress = in.count();
        names = new String[in.size(bytes.length)];
        Arrays.setAll(names, index -> ArrivalCodec.text(in));
        lastTimes = new long[names.length];
        arrivals = in.size(bytes.length);
        lastStamp = in.count();
        body = new Unpacker(in.bytes());
        completionsLeft = bytes[0] == 1 ? 0 : in.size(arrivals);
        completions = new Unpacker(completionsLeft == 0 ? new byte[0] : in.bytes());
        nextCompleted = completionsLeft == 0 ? -1 : completions.size(arrivals);
        appended = new Unpacker(
                in.hasMore()
                        ? in.version("appendix of a batch", BatchWriter.APPENDIX_VERSION)
                                .bytes()
                        : new byte[0]);
        nextAppended = appended.hasMore() ? appended.size(arrivals) : -1;
        advance();
    }

    public void advance() {
        if (++position < arrivals) {
            arrival.readArrival(body);
            lastTimes[arrival.tag] += arrival.timeDelta;
            stamp += body.signed();
            offset += body.signed();
            completion = position == nextCompleted ? readCompletion() : null;
        }
    }

    private Completion readCompletion() {
        Completion request = CompletionCodec.read(completions, time());
        if (completed++ == nextAppended) {
            request = request.with(BatchWriter.FATES.get(appended.size(BatchWriter.FATES.size() - 1)))
                    .with(traits.read(appended));
            nextAppended = appended.hasMore() ? appended.size(arrivals) : -1;
        }
        nextCompleted = --completionsLeft == 0 ? -1 : position + completions.size(arrivals);
        return request;
    }

    /** Reads to the end, and returns those arrivals as a batch of their own. */
    public BatchReader drain() {
        BatchWriter rest = new BatchWriter();
        Map<String, BatchWriter.Lane> lanes = new HashMap<>();
        for (; !exhausted(); advance()) {
            BatchWriter.Lane lane = lanes.computeIfAbsent(stream(), rest::open);
            if (completion == null) {
                lane.add(time(), service(), count(), stamp, offset);
            } else {
                lane.add(completion, stamp, offset);
            }
        }
        return new BatchReader(rest.finish(source, progress));
    }

    /** How the arrival's request ended, if it tells. */
    public @Nullable Completion completion() {
        return completion;
    }

    public boolean exhausted() {
        return position >= arrivals;
    }

    public int arrivals() {
        return arrivals;
    }

    /** The number of arrivals behind the cursor. */
    public int position() {
        return position;
    }

    public byte[] bytes() {
        return bytes;
    }

    public TopicPartition source() {
        return source;
    }

    public long progress() {
        return progress;
    }

    public long lastStamp() {
        return lastStamp;
    }

    public List<String> streams() {
        return List.of(names);
    }

    public int lanes() {
        return names.length;
    }

    public int lane() {
        return arrival.tag;
    }

    public String stream() {
        return names[arrival.tag];
    }

    public long time() {
        return lastTimes[arrival.tag];
    }

    public double service() {
        return arrival.service;
    }

    public int count() {
        return arrival.count;
    }

    public long stamp() {
        return stamp;
    }

    public long offset() {
        return offset;
    }
}
