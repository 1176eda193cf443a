package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.traffic.Front;
import io.burstcast.analytics.engine.traffic.RequestSink;
import io.burstcast.model.ServiceTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** One run of requests through a {@link Front}. A request is lost once its last try is, and its times count from its first. */
final class FrontRun implements RequestSink, Fates {
    private final Front front;
    private final ServiceTime service;
    private final Fates fates;
    private final RandomGenerator random;
    private final EventSimulator pool;
    private final @Nullable EventSimulator apart;
    private final double[] tokens;
    private final double[] filledAt;

    /** The simulators know each try by its place here. */
    private final List<Try> tries = new ArrayList<>();

    private final PriorityQueue<Try> again = new PriorityQueue<>(Comparator.comparingDouble(Try::time));
    private double now;

    private record Try(double time, double firstTime, double work, int source, int earlier) {}

    FrontRun(Front front, Pool main, ServiceTime service, RandomGenerator random, Fates fates) {
        this.front = front;
        this.service = service;
        this.random = random;
        this.fates = fates;
        IntPredicate first = front.first();
        IntPredicate passes = number -> first != null && first.test(tries.get(number).source);
        pool = new EventSimulator(main, service, random, this, passes);
        Front.Apart further = front.apart();
        apart = further == null
                ? null
                : new EventSimulator(
                        new SharedLine().resized(main.hosts().get(0), further.servers()),
                        service,
                        random,
                        this,
                        passes);
        tokens = front.limits().stream()
                .mapToDouble(limit -> Math.max(1, limit.perSecond()))
                .toArray();
        filledAt = new double[tokens.length];
    }

    @Override
    public void arrive(double time, double work, int count, int source) {
        retryUntil(time);
        for (int i = 0; i < count; i++) {
            send(new Try(time, time, work >= 0 ? work : service.sample(random), source, 0));
        }
    }

    /** A timeout is noticed only when its host is looked at, so a retry may be a little late. */
    private void retryUntil(double time) {
        if (front.retries() > 0) {
            pool.runUntil(now);
        }
        while (!again.isEmpty() && again.element().time <= time) {
            send(again.remove());
        }
    }

    private void send(Try request) {
        now = Math.max(now, request.time);
        tries.add(request);
        for (int i = 0; i < tokens.length; i++) {
            Front.Limit limit = front.limits().get(i);
            if (limit.whose().test(request.source)) {
                tokens[i] =
                        Math.min(Math.max(1, limit.perSecond()), tokens[i] + (now - filledAt[i]) * limit.perSecond());
                filledAt[i] = now;
                if (tokens[i] < 1) {
                    lost(now, 0, 1, tries.size() - 1);
                    return;
                }
                tokens[i]--;
            }
        }
        Front.Apart further = front.apart();
        (apart != null && further != null && further.whose().test(request.source) ? apart : pool)
                .arrive(now, request.work, 1, tries.size() - 1);
    }

    void drain() {
        do {
            retryUntil(Double.POSITIVE_INFINITY);
            pool.drain();
            if (apart != null) {
                apart.drain();
            }
        } while (!again.isEmpty());
    }

    @Override
    public void served(double arrival, double wait, double response, int count, int number) {
        Try request = tries.get(number);
        double before = arrival - request.firstTime;
        fates.served(request.firstTime, before + wait, before + response, count, request.source);
    }

    @Override
    public void tokens(double first, double next) {
        fates.tokens(first, next);
    }

    @Override
    public void lost(double arrival, double stay, int count, int number) {
        Try request = tries.get(number);
        if (request.earlier < front.retries()) {
            again.add(new Try(
                    arrival + stay + random.nextDouble(0.5, 1.5),
                    request.firstTime,
                    request.work,
                    request.source,
                    request.earlier + 1));
        } else {
            fates.lost(request.firstTime, arrival + stay - request.firstTime, count, request.source);
        }
    }
}
