package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The quick way for a pool that {@linkplain Pool#isInOrder serves in order}: each request's fate is known as it comes. */
public final class InOrderSimulator extends Simulator {
    private final InOrderHost[] lines;

    /** The service time may be null if all requests come with their work. */
    public InOrderSimulator(Pool pool, @Nullable ServiceTime work, RandomGenerator random, Fates fates) {
        super(pool, random);
        lines = new InOrderHost[hosts()];
        Arrays.setAll(lines, host -> new InOrderHost(pool.hosts().get(host), work, random, fates));
    }

    public List<InOrderHost> lines() {
        return Arrays.asList(lines);
    }

    @Override
    void send(int host, double time, double work, int count, int source) {
        lines[host].accept(time, work, count, source);
    }

    @Override
    public void drain() {
        lines().forEach(InOrderHost::clear);
    }

    @Override
    double probe(int host, double time) {
        return lines[host].probe(time);
    }

    @Override
    int present(int host, double time) {
        throw new IllegalStateException("a pool that serves in order has a blind balancer");
    }
}
