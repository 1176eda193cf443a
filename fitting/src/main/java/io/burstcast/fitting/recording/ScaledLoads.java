package io.burstcast.fitting.recording;

import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.answer.predict.ReplayedWait;
import io.burstcast.fitting.answer.predict.WindowPredictor;
import io.burstcast.fitting.pool.GivenPool;
import io.burstcast.ingest.ArrivalSink;
import io.burstcast.ingest.summary.Summary;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The service times that put a recording's servers at given utilizations, and its replay with each. */
public final class ScaledLoads {
    private static final double LEAST = 1e-6;
    private static final double MOST = 10;

    private final ServiceTime shape;
    private final boolean measured;
    private final Pool pool;
    private final double rate;

    /** Of the shape's mean. */
    private final double[] factors;

    /**
     * The shape is the given one, else that of the measured times, else exponential. Without utilizations, there is
     * one load, at which the shape is as it stands, or none if no service time is known.
     */
    public ScaledLoads(Summary summary, @Nullable ServiceTime given, PoolSettings pool, List<Double> utilizations) {
        ServiceTime known = given == null ? WindowPredictor.measuredService(summary) : given;
        this.shape = known == null ? ServiceTime.exponential(1) : known;
        this.measured = given == null && known != null;
        this.pool = GivenPool.of(pool);
        this.rate = summary.rate();
        double own = rate * shape.mean() / this.pool.servers();
        this.factors = utilizations.isEmpty()
                ? known == null ? new double[0] : new double[] {1}
                : utilizations.stream()
                        .mapToDouble(utilization -> utilization / own)
                        .toArray();
    }

    public static void check(double utilization) {
        if (!(utilization >= LEAST && utilization <= MOST)) {
            throw new IllegalArgumentException(
                    "a utilization is a fraction from 0.000001 to 10, such as 0.7 for 70%, not " + utilization);
        }
    }

    public int size() {
        return factors.length;
    }

    public ServiceTime service(int load) {
        return shape.withMean(shape.mean() * factors[load]);
    }

    /** The wait at each load, from an empty queue. Measured service times stay with their arrivals. */
    public List<ReplayedWait> replay(Consumer<ArrivalSink> arrivals, int replicas, long seed) {
        List<Pool> pools = Arrays.stream(factors)
                .mapToObj(factor -> pool.withEachHost(host -> host.withSpeed(1 / factor)))
                .toList();
        return RecordingReplay.of(arrivals, rate, shape, measured, pools, replicas, seed);
    }
}
