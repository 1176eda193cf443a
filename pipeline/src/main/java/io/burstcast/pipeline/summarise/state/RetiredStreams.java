package io.burstcast.pipeline.summarise.state;

import io.burstcast.fitting.traffic.cycle.CycleHistory;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.pipeline.summarise.task.StateWriter;
import io.burstcast.pipeline.summarise.wire.ArrivalCodec;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What is kept of expired streams, so that one which is silent each night still learns its cycle: a few kilobytes each, for as long
 * as they could teach anything. Past the limit on streams, the one that expired first is dropped.
 */
final class RetiredStreams {
    static final int KEY = 3;

    private static final int VERSION = 1;
    private static final long KEPT_MILLIS = Duration.ofDays(CycleHistory.DAYS).toMillis();

    private final Map<String, Retired> byName = new HashMap<>();
    private final TreeSet<Retired> byAge =
            new TreeSet<>(Comparator.comparingLong(Retired::since).thenComparing(Retired::name));
    private final int most;

    private record Retired(String name, long since, SortedMap<Long, byte[]> parts) {}

    RetiredStreams(int most) {
        this.most = most;
    }

    /** Keeps a tracker's parts, if there are any. */
    void add(String name, SortedMap<Long, byte[]> parts, long now, StateWriter store) {
        if (!parts.isEmpty()) {
            Packer out = new Packer().count(VERSION).count(now).count(parts.size());
            parts.forEach((part, bytes) -> out.count(part).bytes(bytes));
            store.put(key(name), out.toBytes());
            keep(new Retired(name, now, parts));
        }
    }

    void restore(String name, byte[] value) {
        Unpacker in = new Unpacker(value).version("history of an expired stream", VERSION);
        Retired retired = new Retired(name, in.count(), new TreeMap<>());
        for (int left = in.size(value.length); left > 0; left--) {
            retired.parts.put(in.count(), in.bytes());
        }
        keep(retired);
    }

    private void keep(Retired retired) {
        byName.put(retired.name, retired);
        byAge.add(retired);
    }

    /** Hands a stream's parts back and forgets them. There are none for a stream that is new. */
    SortedMap<Long, byte[]> take(String name, StateWriter store) {
        Retired retired = byName.remove(name);
        if (retired == null) {
            return new TreeMap<>();
        }
        byAge.remove(retired);
        store.put(key(name), null);
        return retired.parts;
    }

    void prune(long now, StateWriter store) {
        while (!byAge.isEmpty() && (byAge.size() > most || now - byAge.first().since > KEPT_MILLIS)) {
            take(byAge.first().name, store);
        }
    }

    private static byte[] key(String name) {
        return new Packer().count(KEY).bytes(ArrivalCodec.utf8(name)).toBytes();
    }
}
