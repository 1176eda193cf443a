package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.engine.outcome.SampledTimes;
import io.burstcast.analytics.engine.outcome.TokenTimes;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.Sampler;
import io.burstcast.model.internal.Cancellation;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * One endless run of a model's requests through a pool. With a horizon the pool is emptied at Poisson times, so that the time
 * since it was last empty is exponential, as at the observation.
 */
final class ModelRun implements Fates {
    private static final long SEED = 1;

    /** Probes come at Poisson times, one to this many requests, which keeps their cost small. */
    private static final int REQUESTS_PER_PROBE = 16;

    private final ModelledTraffic traffic;
    private final SplittableRandom random = new SplittableRandom(SEED);
    private final Simulator simulator;
    private final double scale;

    /** Only where a response is not a wait and an independent service does it have to be counted. */
    final @Nullable SampledTimes responses;

    /** The waits of probes at arbitrary times, each sent to any one host. */
    final SampledTimes probes;

    /** The waits of each stream, if the traffic has marks. */
    final SampledTimes[] marks;

    @Nullable
    TokenTimes tokens;

    private Sampler arrivals;
    private Stretch stretch;
    private boolean warm;

    /** The time that requests have spent in the pool, over the time simulated, is the mean size. */
    private double presence;

    private double squaredWork;
    private long drawn;
    private double start;
    private double now;
    private double nextProbe;
    private double nextReset;
    private boolean overflowed;

    /** The waits and the losses in a part of the run. */
    static final class Stretch {
        final SampledTimes waits;
        private double lost;

        private Stretch(double scale) {
            waits = new SampledTimes(scale);
        }

        double loss() {
            return lost == 0 ? 0 : lost / (lost + waits.count());
        }
    }

    ModelRun(ModelledTraffic traffic, Pool pool, Simulator.Factory simulators) {
        this.traffic = traffic;
        MarkedProcess streams = traffic.streams();
        arrivals = streams == null ? traffic.arrivals().sampler(SEED) : streams.sampler(SEED);
        scale = traffic.work().mean() / pool.hosts().get(0).throughput();
        responses = pool.isQueue() ? null : new SampledTimes(scale);
        probes = new SampledTimes(scale);
        marks = new SampledTimes[streams == null ? 0 : streams.marks()];
        Arrays.setAll(marks, mark -> new SampledTimes(scale));
        stretch = new Stretch(scale);
        nextReset = traffic.horizon() * random.nextExponential();
        simulator = simulators.open(pool, traffic.work(), random, this);
    }

    /** Runs on for about so many requests. */
    Stretch advance(long requests) {
        stretch = new Stretch(scale);
        for (long left = requests; left > 0; left -= arrivals.batch()) {
            now = arrivals.nextTime();
            if (now > nextProbe || now > nextReset) {
                catchUp();
            }
            arrive();
        }
        return stretch;
    }

    Stretch merged(List<Stretch> parts) {
        Stretch sum = new Stretch(scale);
        for (Stretch part : parts) {
            sum.waits.addAll(part.waits);
            sum.lost += part.lost;
        }
        return sum;
    }

    /**
     * The times from an empty start to the first request that finds no room, as many as fit in about so many requests. Each start
     * has a new path of the arrivals, so that its phase is the stationary one.
     */
    SummaryStatistics overflows(int starts, long requests) {
        SummaryStatistics times = new SummaryStatistics();
        long left = requests;
        while (times.getN() < starts && left > 0) {
            arrivals = traffic.arrivals().sampler(random.nextLong());
            simulator.drain();
            for (overflowed = false; !overflowed && left > 0; left -= arrivals.batch()) {
                Cancellation.check();
                now = arrivals.nextTime();
                arrive();
            }
            if (overflowed) {
                times.addValue(now);
            }
        }
        return times;
    }

    private void arrive() {
        for (int i = arrivals.batch(); i > 0; i--) {
            double work = traffic.work().sample(random);
            squaredWork += work * work;
            drawn++;
            simulator.arrive(now, work, 1, arrivals.mark());
        }
    }

    @Override
    public void served(double arrival, double wait, double response, int count, int source) {
        stretch.waits.add(wait, count);
        if (marks.length > 0) {
            marks[source].add(wait, count);
        }
        if (responses != null && warm) {
            responses.add(response, count);
        }
        stay(arrival, response, count);
    }

    @Override
    public void tokens(double first, double next) {
        tokens = tokens == null ? new TokenTimes() : tokens;
        tokens.add(first, next);
    }

    @Override
    public void lost(double arrival, double stay, int count, int source) {
        overflowed |= stay == 0;
        stretch.lost += count;
        stay(arrival, stay, count);
    }

    private void stay(double arrival, double seconds, int count) {
        presence += count * (arrival + seconds > nextReset ? nextReset - arrival : seconds);
    }

    /** Handles the probes and the restart that come before the present arrival. */
    private void catchUp() {
        Cancellation.check();
        while (Math.min(nextProbe, nextReset) < now) {
            if (nextReset < nextProbe) {
                simulator.drain();
                // Further restarts of the empty pool would change nothing.
                nextReset = now + traffic.horizon() * random.nextExponential();
            } else {
                double wait = simulator.probe(random.nextInt(simulator.hosts()), nextProbe);
                if (wait >= 0) {
                    probes.add(wait, 1);
                }
                nextProbe += REQUESTS_PER_PROBE / traffic.arrivals().rate() * random.nextExponential();
            }
        }
    }

    /** Leaves what came so far out of the mean size and the response times. */
    void endWarmUp() {
        presence = 0;
        start = now;
        warm = true;
    }

    double meanSize() {
        return presence / (now - start);
    }

    /** The second moment of the work drawn, over the true one. It is low if the rare long requests were missed. */
    double shareOfServiceTail() {
        return squaredWork / (double) drawn / traffic.work().moment(2);
    }
}
