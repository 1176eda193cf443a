package io.burstcast.fitting.recording;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.pool.GivenPool;
import io.burstcast.fitting.pool.Shapes;
import io.burstcast.fitting.timeline.Slot;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.model.Processes;
import java.math.BigDecimal;
import java.util.NavigableMap;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The busiest hour of a long recording. A day's mean load says little, and the textbook would size a pool for this hour.
 *
 * @param start on the arrivals' clock, in seconds
 * @param rate arrivals per second
 * @param utilization null without a service time
 * @param erlangC the servers that the usual formula, which ignores bursts, advises for the target at that rate
 */
public record PeakHour(
        BigDecimal start,
        double rate,
        @Nullable Double utilization,
        @Nullable Integer erlangC) {
    private static final long HOUR = 3_600_000_000_000L;

    /** In a shorter recording, the busiest hour is most of it. */
    private static final int FEWEST_HOURS = 3;

    /** Null for a short recording, or one too sparse to be read by the hour. */
    public static @Nullable PeakHour of(Timeline timeline, Prediction.@Nullable Queue queue, @Nullable Target target) {
        NavigableMap<Long, Slot> slots = timeline.slots();
        long length = Math.round((double) HOUR / (double) timeline.width());
        if (slots.isEmpty() || timeline.width() > HOUR || slots.lastKey() - slots.firstKey() < FEWEST_HOURS * length) {
            return null;
        }
        long best = slots.firstKey();
        long most = 0;
        long sum = 0;
        for (long last = slots.firstKey(); last <= slots.lastKey(); last++) {
            sum += requests(slots.get(last)) - requests(slots.get(last - length));
            best = sum > most ? Math.max(slots.firstKey(), last - length + 1) : best;
            most = Math.max(most, sum);
        }
        double rate = (double) most / (length * timeline.width() / 1e9);
        OptionalInt advised = queue == null || target == null || Shapes.slows(queue.shape()) || target.limitsTokens()
                ? OptionalInt.empty()
                : new Sizing(
                                new ModelledTraffic(
                                        Processes.poisson(rate), queue.serviceTime(), QueueSpec.STEADY_STATE),
                                GivenPool.of(PoolSettings.of(queue)),
                                target,
                                Effort.COMMAND)
                        .erlangC()
                        .fewestServers();
        return new PeakHour(
                BigDecimal.valueOf(best * timeline.width() / 1_000_000_000),
                rate,
                queue == null
                        ? null
                        : rate * queue.serviceMean() / ChosenQueue.of(queue).throughput(),
                advised.isPresent() ? advised.getAsInt() : null);
    }

    private static long requests(@Nullable Slot slot) {
        return slot == null ? 0 : slot.requests();
    }
}
