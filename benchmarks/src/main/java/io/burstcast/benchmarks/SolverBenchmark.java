package io.burstcast.benchmarks;

import io.burstcast.analytics.Planner;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Target;
import io.burstcast.analytics.Wait;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** One prediction from a 5-phase MMPP whose rates span a factor of 150 and whose phases last 0.2 s to 5 minutes. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(1)
public class SolverBenchmark {
    private static final int BUCKETS = 300;
    private static final Target TARGET = Target.parse("p99=2s");
    private static final ArrivalProcess TRAFFIC = Processes.mmpp(
            new double[][] {
                {-0.003, 0.003, 0, 0, 0},
                {0.002, -0.012, 0.01, 0, 0},
                {0, 0.03, -0.13, 0.1, 0},
                {0, 0, 0.6, -0.9, 0.3},
                {0, 0, 0, 5, -5}
            },
            new double[] {4, 15, 40, 120, 600});

    /** The shape of the service time. */
    @Param({"exponential", "deterministic", "measured"})
    public String service = "exponential";

    private QueueSpec queue = QueueSpec.of(ServiceTime.exponential(1));

    /** One server at load 0.7, with the horizon of a 15-minute window. */
    @Setup
    public void prepare() {
        ServiceTime shape = switch (service) {
            case "exponential" -> ServiceTime.exponential(1);
            case "deterministic" -> ServiceTime.deterministic(1);
            default -> histogram();
        };
        queue = QueueSpec.of(shape.withMean(0.7 / TRAFFIC.rate())).withHorizon(450);
    }

    /** The mean and four quantiles. */
    @Benchmark
    public Wait predict() {
        return queue.solve(TRAFFIC).waiting().summary();
    }

    /** What the service publishes for a target. */
    @Benchmark
    public double plan() {
        Planner planner = Planner.of(queue.solve(TRAFFIC), TARGET);
        return planner.requiredServers().orElseThrow() + planner.headroom() + planner.missProbability();
    }

    /** A lognormal shape over four orders of magnitude. */
    private static ServiceTime histogram() {
        double[] values = new double[BUCKETS];
        double[] weights = new double[BUCKETS];
        Arrays.setAll(values, i -> Math.pow(10, 4.0 * i / BUCKETS));
        Arrays.setAll(weights, i -> Math.exp(-Math.pow(8.0 * i / BUCKETS - 4, 2) / 2));
        return ServiceTime.measured(values, weights);
    }
}
