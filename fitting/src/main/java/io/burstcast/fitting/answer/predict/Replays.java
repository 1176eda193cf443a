package io.burstcast.fitting.answer.predict;

import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.pool.review.SplitRequests;
import io.burstcast.fitting.traffic.log.ClosedLoop;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import io.burstcast.model.MeasuredService;
import io.burstcast.model.ServiceTime;
import java.util.Objects;
import java.util.stream.DoubleStream;

/** Makes traffic of the requests that a pool has split. */
public final class Replays {
    private Replays() {}

    /** The queue must have a service time. If the user gave that, all work is drawn from it. */
    public static LoggedRequests of(SplitRequests requests, ChosenQueue queue) {
        ServiceTime service = Objects.requireNonNull(queue.service());
        Prediction.Inferred inferred = queue.inferred();
        boolean calibrated = inferred != null && inferred.method().equals("calibrated");
        return new LoggedRequests(
                requests.times(),
                service instanceof MeasuredService
                        ? requests.works()
                        : DoubleStream.generate(() -> Double.NaN)
                                .limit(requests.size())
                                .toArray(),
                requests.traits(),
                service.mean(),
                inferred != null && calibrated ? Objects.requireNonNullElse(inferred.serviceError(), 0.0) : 0,
                ClosedLoop.find(requests.times(), requests.responses()));
    }
}
