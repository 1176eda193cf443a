package io.burstcast.fitting.track;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Replay;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Replays a live stream's arrivals side by side with different draws of the service times, and pools the waits. */
final class ShadowQueue implements ArrivalSink {
    private static final int REPLICAS = 4;

    /** A larger pool averages over its own servers, and its state is larger. */
    private static final int MOST_SERVERS_REPLICATED = 32;

    /** A line takes at most 12 values with its server, and with a capacity one more for each arrival that waits. */
    private static final int LONGEST_STATE = 12 * ServerLimit.MOST + QueueSpec.MAX_CAPACITY;

    private final SplitMix random;
    private final Replay[] replicas;

    /** The queue of a tracker: empty, or as {@link #write} left it. It hands the waits to one receiver and the losses to another. */
    ShadowQueue(TrackerSettings settings, Replay.Waits served, LongConsumer lost, @Nullable Unpacker saved) {
        ServiceTime service = settings.service();
        PoolSettings given = settings.pool();
        ServerPool pool = ServerPool.of(given);
        boolean hasLuck = (service != null && service.scv() > 0) || pool.routing() == Routing.RANDOM;
        Replay.Waits waits = new Replay.Waits() {
            @Override
            public void accept(double seconds, long arrivals) {
                served.accept(seconds, arrivals);
            }

            @Override
            public void lost(long arrivals) {
                lost.accept(arrivals);
            }
        };
        random = new SplitMix(saved == null ? 0 : saved.signed());
        replicas = new Replay[hasLuck && pool.servers() <= MOST_SERVERS_REPLICATED ? REPLICAS : 1];
        for (int i = 0; i < replicas.length; i++) {
            replicas[i] = new Replay(
                    service,
                    pool.servers(),
                    pool.routing(),
                    Objects.requireNonNullElse(given.capacity(), QueueSpec.UNLIMITED),
                    Objects.requireNonNullElse(given.timeout(), QueueSpec.NO_TIMEOUT),
                    settings.windowNanos(),
                    random,
                    waits);
            if (saved != null) {
                long origin = saved.signed();
                double[] state = new double[saved.size(LONGEST_STATE)];
                Arrays.setAll(state, at -> saved.number());
                replicas[i].resume(origin, state);
            }
        }
    }

    @Override
    public void accept(long time, double service, int count) {
        for (Replay replica : replicas) {
            replica.accept(time, service, count);
        }
    }

    int replicas() {
        return replicas.length;
    }

    /** The wait of an arrival at a time no earlier than the last, as a mean over the replicas. */
    double backlog(long time) {
        return Arrays.stream(replicas)
                        .mapToDouble(replica -> replica.backlog(time))
                        .sum()
                / replicas.length;
    }

    void write(Packer out) {
        out.signed(random.state());
        for (Replay replica : replicas) {
            double[] state = replica.state();
            out.signed(replica.origin()).count(state.length);
            for (double value : state) {
                out.number(value);
            }
        }
    }
}
