package io.burstcast.benchmarks.rivals;

import io.burstcast.analytics.Delay;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.fitting.traffic.kernel.BirthDeathChain;
import io.burstcast.fitting.traffic.kernel.QueueKernel;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The fit's own queue kernel beside the project's general solver, on the optimiser's task: two moments of the wait for five
 * phases, after a small change of one parameter.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class QueueKernelBenchmark {
    private static final double LOAD = 0.75;
    private static final double HORIZON = 10_000;

    private final double[] parameters = {-2, -1, 0, 1, 2, -7, -5, -2, 0, 0.5, 0, -0.5, -1};
    private final QueueKernel kernel = new QueueKernel(5);
    private int turn;

    /** Starts from a stiff chain, as real traffic gives. */
    public QueueKernelBenchmark() {}

    private BirthDeathChain nudged() {
        double[] moved = parameters.clone();
        turn = (turn + 1) % moved.length;
        moved[turn] += 1e-5;
        return new BirthDeathChain(moved, false);
    }

    /** Roots found from the last call's. */
    @Benchmark
    public double kernel() {
        kernel.solve(nudged(), LOAD, HORIZON);
        return kernel.mean() + kernel.meanSquare();
    }

    /** The matrix-analytic way. */
    @Benchmark
    public double generalSolver() {
        BirthDeathChain chain = nudged();
        Delay wait = QueueSpec.of(ServiceTime.exponential(LOAD))
                .withHorizon(HORIZON)
                .solve(Processes.mmpp(chain.generator(1), chain.rates))
                .waiting();
        return wait.mean() + wait.moment(2);
    }
}
