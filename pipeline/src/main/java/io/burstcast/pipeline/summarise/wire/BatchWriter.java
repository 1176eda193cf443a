package io.burstcast.pipeline.summarise.wire;

import io.burstcast.fitting.pool.review.CompletionCodec;
import io.burstcast.fitting.pool.review.TraitsCodec;
import io.burstcast.ingest.Completion;
import io.burstcast.ingest.Traits;
import io.burstcast.ingest.summary.Packer;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.TopicPartition;

/**
 * Packs the arrivals that go from one input partition to one summarising task into a single Kafka record, at about eight
 * bytes each. Repartitioning then costs a few integer writes per arrival in place of a trip through producer and broker.
 *
 * <p>Version 1: version, source partition, its progress, the names, the number of arrivals, the last one's stamp; then
 * per arrival its name's index, time, service time, count, stamp and offset. Time, stamp and offset are differences from
 * the arrival before, of the same name in the case of time. Version 2 adds, for each arrival that tells how its request ended,
 * its distance from the last such arrival and its completion. A batch without any is still written as version 1. If any request failed or has traits, an appendix with a version of its own follows, which an earlier release passes over: the place of each such request among the completions, its fate and its traits.
 */
public final class BatchWriter {
    static final int VERSION = 2;
    static final int APPENDIX_VERSION = 1;
    static final List<Completion.Fate> FATES =
            List.of(Completion.Fate.SERVED, Completion.Fate.FAILED, Completion.Fate.REFUSED);

    private static final int MAX_ARRIVAL_BYTES = 44;
    private static final int MAX_COMPLETION_BYTES = 56;
    private static final int MAX_BYTES = 900_000;

    private final List<byte[]> names = new ArrayList<>();
    private final Packer body = new Packer();
    private final Packer completions = new Packer();
    private final Packer appended = new Packer();
    private final TraitsCodec traits = new TraitsCodec();

    private int completed;
    private int lastCompleted;
    private int bytesAtMost;
    private int arrivals;
    private long lastStamp;
    private long lastOffset;

    /** One stream's place in the batch. */
    public final class Lane {
        private final int index = names.size();
        private long lastTime;

        private Lane() {}

        /** Adds an arrival, and tells whether the batch may now be as large as a Kafka record can be. */
        public boolean add(long time, double service, int count, long stamp, long offset) {
            ArrivalCodec.writeArrival(body, index, time - lastTime, service, count);
            body.signed(stamp - lastStamp).signed(offset - lastOffset);
            lastTime = time;
            lastStamp = stamp;
            lastOffset = offset;
            arrivals++;
            bytesAtMost += MAX_ARRIVAL_BYTES;
            return bytesAtMost > MAX_BYTES;
        }

        /** The same, for an arrival that tells how its request ended. */
        public boolean add(Completion request, long stamp, long offset) {
            completions.count(arrivals - lastCompleted);
            CompletionCodec.write(
                    completions, request.with(Completion.Fate.SERVED).with(Traits.NONE), request.arrival());
            if (request.fate() != Completion.Fate.SERVED || !request.traits().equals(Traits.NONE)) {

                appended.count(completed).count(FATES.indexOf(request.fate()));
                bytesAtMost += traits.write(appended, request.traits());
            }
            lastCompleted = arrivals;
            completed++;
            bytesAtMost += MAX_COMPLETION_BYTES;
            return add(request.arrival(), request.service(), request.count(), stamp, offset);
        }
    }

    public Lane open(String stream) {
        Lane lane = new Lane();
        byte[] name = ArrivalCodec.utf8(stream);
        names.add(name);
        bytesAtMost += name.length + 2;
        return lane;
    }

    /** A batch without arrivals still reports progress. */
    public byte[] finish(TopicPartition source, long progress) {
        Packer out = ArrivalCodec.writePartition(new Packer().count(completed == 0 ? 1 : VERSION), source)
                .count(progress)
                .count(names.size());
        names.forEach(out::bytes);
        out.count(arrivals).count(lastStamp).bytes(body.toBytes());
        byte[] appendix = appended.toBytes();
        if (completed > 0) {
            out.count(completed).bytes(completions.toBytes());
        }
        return (appendix.length == 0 ? out : out.count(APPENDIX_VERSION).bytes(appendix)).toBytes();
    }
}
