package io.burstcast.fitting.answer.whatif;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.predict.QueuePredictor;
import io.burstcast.fitting.pool.ServerLimit;
import io.burstcast.fitting.traffic.log.LoggedRequests;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A what-if for every choice of servers, factor on the service time and growth; the last varies fastest. */
public record WhatIfGrid(
        SortedSet<Integer> servers,
        List<Double> service,
        List<Double> growth,
        double serviceMean,
        List<WhatIfAnswer> scenarios) {
    private static final List<Double> SERVICE_FACTORS = List.of(0.5, 0.75, 1.0, 1.25);
    private static final List<Double> GROWTH_FACTORS = List.of(0.75, 1.0, 1.25, 1.5, 2.0);

    /** Around a prediction and its queue, from the requests of its log if they are given. */
    public static WhatIfGrid around(Prediction whole, Prediction.Queue queue, @Nullable LoggedRequests log) {
        int now = queue.servers();
        Prediction.Capacity capacity = whole.capacity();
        int required = capacity == null ? now : Objects.requireNonNullElse(capacity.requiredServers(), now);
        SortedSet<Integer> servers =
                new TreeSet<>(List.of(now * 3 / 4, now, now + Math.max(1, now / 4), 2 * now, required));
        if (now == 1) {
            servers.addAll(List.of(3, 4));
        }
        if (queue.shape() != null && (queue.hosts() > 1 || !queue.shape().slotsLimited())) {
            servers.removeIf(count -> count % (now / queue.hosts()) != 0);
            servers.add(now + now / queue.hosts());
        }
        servers.removeIf(count -> count < 1 || count > ServerLimit.MOST);
        QueuePredictor predictor = new QueuePredictor(whole, null, Effort.LIVE, log);
        List<WhatIfAnswer> scenarios = new ArrayList<>();
        for (int count : servers) {
            for (double service : SERVICE_FACTORS) {
                for (double growth : GROWTH_FACTORS) {
                    scenarios.add(WhatIfAnswer.of(
                            predictor.varied(
                                    count,
                                    service,
                                    growth,
                                    queue.shape() == null ? WhatIfAnswer.targetOf(whole) : null),
                            null));
                }
            }
        }
        return new WhatIfGrid(servers, SERVICE_FACTORS, GROWTH_FACTORS, queue.serviceMean(), scenarios);
    }
}
