package io.burstcast.fitting.track;

import io.burstcast.fitting.traffic.cycle.Cycle;
import io.burstcast.ingest.summary.Packer;
import io.burstcast.ingest.summary.Unpacker;
import io.burstcast.model.ServiceTime;

/**
 * What a forecast needs of a stream beside its window, as of the last arrival.
 *
 * @param shadowBacklog the wait of one more arrival in the shadow queue, or NaN if that has no service time
 * @param replayed the shadow queue's waits. Each arrival counts once, whatever the number of replicas
 * @param logged the waits that the log states or, if it states none, its response times
 * @param loggedResponses whether those are response times
 * @param latestLogged the last of those waits, or the average of the last few response times; NaN if the window has none
 */
public record Present(
        Cycle cycle,
        double shadowBacklog,
        int shadowServers,
        long arrivals,
        WaitTotal replayed,
        WaitTotal logged,
        boolean loggedResponses,
        double latestLogged) {
    /** That of a snapshot which an earlier release wrote. */
    static final Present UNKNOWN =
            new Present(Cycle.UNKNOWN, Double.NaN, 0, 0, WaitTotal.NONE, WaitTotal.NONE, false, Double.NaN);

    /** The weight of the newest response time in their average, which then has the noise of 15. */
    static final double NEWEST_RESPONSE = 1.0 / 8;

    /** The backlog that the log shows, or NaN. Response times show one only by what the noise of the service cannot explain. */
    public double loggedBacklog(ServiceTime service) {
        double excess = latestLogged - service.mean();
        double noise = service.mean() * Math.sqrt(service.scv() * NEWEST_RESPONSE / (2 - NEWEST_RESPONSE));
        return !loggedResponses ? latestLogged : excess < 2 * noise ? 0 : excess;
    }

    void write(Packer out) {
        cycle.write(out);
        out.number(shadowBacklog).count(shadowServers).count(arrivals);
        replayed.write(out);
        logged.write(out);
        out.flag(loggedResponses).number(latestLogged);
    }

    static Present read(Unpacker in) {
        return new Present(
                Cycle.read(in),
                in.number(),
                in.size(Integer.MAX_VALUE),
                in.count(),
                WaitTotal.read(in),
                WaitTotal.read(in),
                in.flag(),
                in.number());
    }
}
