package io.burstcast.fitting.answer.forecast.queue;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.fitting.pool.QueueLimits;
import io.burstcast.fitting.pool.responses.ServerPool;
import io.burstcast.fitting.traffic.future.Draws;
import io.burstcast.model.ServiceTime;
import java.util.function.IntToDoubleFunction;

/**
 * A queue as it stands at the start of a stretch.
 *
 * @param work the seconds of service, over all servers, that an arrival would now have to wait for, by the number of servers
 * @param busy how many servers the latest arrivals keep busy
 * @param serviceError the relative standard error of the mean service time
 */
public record StartingQueue(
        ServiceTime service,
        ServerPool pool,
        QueueLimits limits,
        IntToDoubleFunction work,
        double busy,
        double serviceError) {
    /** With another number of servers, which have the same room to wait. */
    public StartingQueue resized(int servers) {
        int capacity = limits.queue(service, pool.servers(), pool.routing())
                .resized(servers)
                .capacity();
        ServerPool other = new ServerPool(servers, pool.routing());
        return new StartingQueue(service, other, new QueueLimits(capacity, limits.timeout()), work, busy, serviceError);
    }

    /** The wait of an arrival now. It may take a pass over the window. */
    public double backlog() {
        return Math.min(work.applyAsDouble(pool.servers()) / pool.servers(), longestWait());
    }

    /** The wait at which the queue is full or arrivals leave; infinite without limits. */
    double longestWait() {
        return limits.capacity() == QueueSpec.UNLIMITED
                ? limits.timeout()
                : Math.min(limits.timeout(), (limits.capacity() - pool.servers()) * service.mean() / pool.servers());
    }

    int lines() {
        return pool.routing() == Routing.SHARED ? 1 : pool.servers();
    }

    /** The factor on the service times of a path, for the doubt about their mean. */
    double slowness(int path) {
        return Draws.slowness(serviceError, path);
    }
}
