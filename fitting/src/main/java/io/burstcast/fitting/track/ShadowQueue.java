package io.burstcast.fitting.track;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Replay;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.TrackerSettings;
import io.burstcast.fitting.pool.QueueLimits;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.SplitMix;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Replays arrivals side by side with different draws of the service times, and pools the waits. */
public final class ShadowQueue implements ArrivalSink {
    private static final int LIVE_REPLICAS = 4;

    /** A larger pool averages over its own servers, and its state is larger. */
    private static final int MOST_SERVERS_REPLICATED = 32;

    /** A line takes at most 12 values with its server, and with a capacity one more for each arrival that waits. */
    private static final int LONGEST_STATE = 12 * ServerLimit.MOST + QueueSpec.MAX_CAPACITY;

    private final SplitMix random;
    private final Replay[] replicas;

    public ShadowQueue(
            @Nullable ServiceTime service,
            PoolSettings settings,
            long memory,
            int replicas,
            long seed,
            Replay.Waits waits) {
        ServerPool pool = ServerPool.of(settings);
        QueueLimits limits = QueueLimits.of(settings);
        this.random = new SplitMix(seed);
        this.replicas =
                new Replay[(service == null || service.scv() == 0) && pool.routing() != Routing.RANDOM ? 1 : replicas];
        Arrays.setAll(
                this.replicas,
                i -> new Replay(
                        service,
                        pool.servers(),
                        pool.routing(),
                        limits.capacity(),
                        limits.timeout(),
                        memory,
                        random,
                        waits));
    }

    /** The queue of a tracker: empty, or as {@link #write} left it. */
    public static ShadowQueue live(TrackerSettings settings, Replay.Waits waits, @Nullable Unpacker saved) {
        int replicas = settings.servers() <= MOST_SERVERS_REPLICATED ? LIVE_REPLICAS : 1;
        long seed = saved == null ? 0 : saved.signed();
        ShadowQueue queue =
                new ShadowQueue(settings.service(), settings.pool(), settings.windowNanos(), replicas, seed, waits);
        if (saved != null) {
            for (Replay replica : queue.replicas) {
                long origin = saved.signed();
                double[] state = new double[saved.size(LONGEST_STATE)];
                Arrays.setAll(state, i -> saved.number());
                replica.resume(origin, state);
            }
        }
        return queue;
    }

    /** Hands the waits to one receiver and the losses to another. */
    public static Replay.Waits recorder(Replay.Waits served, LongConsumer lost) {
        return new Replay.Waits() {
            @Override
            public void accept(double seconds, long arrivals) {
                served.accept(seconds, arrivals);
            }

            @Override
            public void lost(long arrivals) {
                lost.accept(arrivals);
            }
        };
    }

    @Override
    public void accept(long time, double service, int count) {
        for (Replay replica : replicas) {
            replica.accept(time, service, count);
        }
    }

    public int replicas() {
        return replicas.length;
    }

    /** The wait of an arrival at a time no earlier than the last, as a mean over the replicas. */
    public double backlog(long time) {
        return Arrays.stream(replicas)
                        .mapToDouble(replica -> replica.backlog(time))
                        .sum()
                / replicas.length;
    }

    public void write(Packer out) {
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
