package io.burstcast.fitting.answer.conclusion;

import io.burstcast.analytics.Target;
import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Goal;
import io.burstcast.analytics.engine.Sizing;
import io.burstcast.analytics.engine.traffic.BinModel;
import io.burstcast.analytics.engine.traffic.CountedTraffic;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.ChosenQueue;
import io.burstcast.fitting.timeline.Cause;
import io.burstcast.fitting.timeline.Episode;
import io.burstcast.fitting.timeline.Timeline;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The servers that would have ridden an episode out: its counts are served by the engine, with the service time that it had. */
final class RideOut {
    private final Episode episode;
    private final Timeline timeline;

    /** The slots of the trouble itself, without those in which a backlog only drained. */
    private final long first;

    private final long last;

    /** {@code meetsTarget} is false where there is none, or none that the service time allows. The waits are then kept short. */
    record Advice(int servers, boolean meetsTarget) {}

    RideOut(Episode episode, Timeline timeline) {
        this.episode = episode;
        this.timeline = timeline;
        first = episode.first();
        double raised = episode.raisedService();
        last = episode.cause() != Cause.SERVICE
                ? episode.last()
                : timeline.slots().subMap(first, true, episode.last(), true).descendingMap().entrySet().stream()
                        .filter(slot -> slot.getValue().service() > raised)
                        .map(Map.Entry::getKey)
                        .findFirst()
                        .orElse(episode.last());
    }

    /** The service time over the usual one, or NaN. */
    double slowdown() {
        double usual = episode.usual().service();
        return usual > 0 ? timeline.sum(first, last).service() / usual : Double.NaN;
    }

    /** Null if no number of servers would have helped. */
    @Nullable
    Advice advice(Prediction.Queue queue, @Nullable Target target) {
        double mean =
                episode.cause() == Cause.SERVICE ? timeline.sum(first, last).service() : queue.serviceMean();
        if (episode.isStall() || episode.cause() == Cause.ERRORS || !(mean > 0)) {
            return null;
        }
        ServiceTime work = queue.serviceTime().withMean(mean);
        double[] counts = new double[(int) (last - first + 1)];
        Arrays.setAll(counts, i -> (double) timeline.sum(first + i, first + i).requests());
        double dispersion = timeline.dispersionWithinSlots(first, last);
        CountedTraffic traffic =
                CountedTraffic.window(new BinModel(timeline.width() / 1e9, within -> dispersion, work), counts);
        boolean reachable =
                target != null && target.limitsTime() && !target.limitsTokens() && !new Goal(target).isBeyond(work);
        OptionalInt servers = new Sizing(
                        traffic,
                        ChosenQueue.of(queue).withService(work).pool(),
                        target != null && reachable ? target : new Target("p99", mean),
                        Effort.LIVE)
                .fewestServers();
        return servers.isEmpty() ? null : new Advice(servers.getAsInt(), reachable);
    }
}
