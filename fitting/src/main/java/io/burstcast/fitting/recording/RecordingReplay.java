package io.burstcast.fitting.recording;

import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.analytics.engine.traffic.RequestSink;
import io.burstcast.fitting.answer.predict.ReplayedWait;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.TieSpreader;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.function.Consumer;

/** Has the engine replay a recording's arrivals, with the ties of a coarse clock spread as a tracker spreads them. */
public final class RecordingReplay implements ArrivalSink {
    private final RequestSink requests;
    private final boolean ownWork;
    private long start = Long.MIN_VALUE;
    private double lastWork = Double.NaN;

    private RecordingReplay(RequestSink requests, boolean ownWork) {
        this.requests = requests;
        this.ownWork = ownWork;
    }

    /**
     * What the arrivals meet in each pool, from empty.
     *
     * @param ownWork whether they keep the service times that they carry. The last one seen then stands in for one that is missing, and
     *     arrivals before any was seen are left out. Otherwise each is drawn from {@code work}
     * @param runs how often to replay them, if anything is drawn
     */
    public static List<ReplayedWait> of(
            Consumer<ArrivalSink> arrivals,
            double rate,
            ServiceTime work,
            boolean ownWork,
            List<Pool> pools,
            int runs,
            long seed) {
        boolean hasLuck = (!ownWork && work.scv() > 0)
                || pools.stream()
                        .anyMatch(pool -> pool.balancer().noise(pool.hosts().size()) > 0);
        Consumer<RequestSink> requests = sink -> {
            TieSpreader spreader = new TieSpreader(new RecordingReplay(sink, ownWork));
            arrivals.accept(spreader);
            spreader.flush();
        };
        return Engine.replay(new RecordedTraffic(requests, work, new double[] {rate}, hasLuck ? runs : 1, seed), pools)
                .stream()
                .map(ReplayedWait::of)
                .toList();
    }

    @Override
    public void accept(long time, double service, int count) {
        start = start == Long.MIN_VALUE ? time : start;
        lastWork = ownWork && service >= 0 ? service : lastWork;
        if (!ownWork || lastWork >= 0) {
            requests.arrive((time - start) * 1e-9, lastWork, count, 0);
        }
    }
}
