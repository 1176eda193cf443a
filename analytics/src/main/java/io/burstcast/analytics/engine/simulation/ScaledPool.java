package io.burstcast.analytics.engine.simulation;

import io.burstcast.analytics.QueueSpec;
import io.burstcast.analytics.Routing;
import io.burstcast.analytics.Solution;
import io.burstcast.analytics.distribution.ConvolvedDelay;
import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.distribution.TabulatedDelay;
import io.burstcast.analytics.engine.approximation.Granularity;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.traffic.ModelledTraffic;
import io.burstcast.analytics.solver.ModelOutcome;
import io.burstcast.analytics.solver.SingleLine;
import io.burstcast.analytics.solver.Solver;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.ServiceTime;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A large pool, simulated as a small one. A run's precision depends on the service times that it covers, and those cost a tenth
 * as much with a tenth of the servers.
 *
 * <p>Pools of c servers behave alike if the offered load of each phase lies equally far from c in units of √c (Halfin and Whitt's
 * scaling). The small pool is built so. What scaling still changes is measured with exponential service, for which both pools
 * have an exact solution, and is taken to be the same for the real service time.
 */
final class ScaledPool implements ModelOutcome {
    private final QueueSpec queue;
    private final double rate;
    private final ModelOutcome large;
    private final ModelOutcome small;
    private final SimulatedModel run;
    private final TabulatedDelay waiting;

    private ScaledPool(QueueSpec queue, double rate, ModelOutcome large, ModelOutcome small, SimulatedModel run) {
        this.queue = queue;
        this.rate = rate;
        this.large = large;
        this.small = small;
        this.run = run;
        waiting = rescaled(run.waiting(), small.waiting(), large.waiting());
    }

    /** Empty unless the pool has one unlimited line, can be made at least a third smaller, and the run is good enough. */
    static Optional<ModelOutcome> of(ModelledTraffic given, Pool pool, RunLength length, ModelOutcome approximation) {
        QueueSpec queue = pool.asQueue(given.work(), given.horizon());
        ArrivalProcess arrivals = given.arrivals();
        if (given.streams() != null
                || queue.canLose()
                || queue.routing() != Routing.SHARED
                || !keepsPhaseAtArrivals(arrivals)) {
            return Optional.empty();
        }
        // The quietest phase must be left with a rate of at least 0.
        double idle = 1 - Arrays.stream(loads(queue, arrivals)).min().orElseThrow() / queue.servers();
        int servers = (int) Math.max(length.mostServers(), idle > 0 ? queue.servers() * idle * idle + 1 : 0);
        if (1.5 * servers > queue.servers()) {
            return Optional.empty();
        }
        ArrivalProcess traffic = scaled(queue, arrivals, servers);
        QueueSpec exponential =
                queue.withService(ServiceTime.exponential(queue.service().mean()));
        ModelOutcome large = new SingleLine(exponential, arrivals);
        ModelOutcome small = new SingleLine(exponential.withServers(servers), traffic);
        DelayLaw claimed = rescaled(approximation.waiting(), large.waiting(), small.waiting());
        return SimulatedModel.against(
                        new ModelledTraffic(traffic, given.work(), given.horizon()),
                        pool.resized(servers),
                        length,
                        claimed,
                        0,
                        approximation.error())
                .map(run -> new ScaledPool(queue, arrivals.rate(), large, small, run));
    }

    /** Only then can a phase's arrivals be scaled without changing how long it lasts. */
    private static boolean keepsPhaseAtArrivals(ArrivalProcess arrivals) {
        double[][] silent = arrivals.matrices()[0];
        double[][] moves = arrivals.generator();
        return IntStream.range(0, moves.length)
                .allMatch(i -> IntStream.range(0, moves.length).allMatch(j -> i == j || silent[i][j] == moves[i][j]));
    }

    /** The servers that each phase would keep busy. */
    private static double[] loads(QueueSpec queue, ArrivalProcess arrivals) {
        double[][][] d = arrivals.matrices();
        return IntStream.range(0, arrivals.phases())
                .mapToDouble(i -> queue.service().mean()
                        * IntStream.range(1, d.length)
                                .mapToDouble(k -> k * d[k][i][i])
                                .sum())
                .toArray();
    }

    private static ArrivalProcess scaled(QueueSpec queue, ArrivalProcess arrivals, int servers) {
        double root = Math.sqrt((double) servers / queue.servers());
        double[] loads = loads(queue, arrivals);
        double[][][] d = arrivals.matrices();
        for (int i = 0; i < loads.length; i++) {
            double factor = (servers + root * (loads[i] - queue.servers())) / loads[i];
            for (int k = 1; k < d.length; k++) {
                d[k][i][i] *= factor;
            }
        }
        return Granularity.balanced(d);
    }

    /** A wait, with its share and its mean changed as they do from one exact wait to another. */
    private static TabulatedDelay rescaled(DelayLaw wait, DelayLaw from, DelayLaw to) {
        return from.mean() == 0
                ? TabulatedDelay.NONE
                : TabulatedDelay.of(wait)
                        .reshaped(
                                Math.min(1, wait.probability() * to.probability() / from.probability()),
                                wait.mean() * to.mean() / from.mean(),
                                1);
    }

    @Override
    public Solution.Method method() {
        return Solution.Method.SIMULATION;
    }

    @Override
    public double error() {
        return run.error();
    }

    @Override
    public double load() {
        return large.load();
    }

    @Override
    public DelayLaw waiting() {
        return waiting;
    }

    @Override
    public DelayLaw virtualWaiting() {
        return rescaled(run.virtualWaiting(), small.virtualWaiting(), large.virtualWaiting());
    }

    @Override
    public DelayLaw waitOf(int mark, ArrivalProcess stream) {
        throw new IllegalStateException("a pool with several streams is simulated at its full size");
    }

    @Override
    public DelayLaw response() {
        return new ConvolvedDelay(waiting, queue.service());
    }

    @Override
    public double loss() {
        return 0;
    }

    @Override
    public double meanSize() {
        return Solver.meanSize(queue, rate, waiting, 0, 0);
    }
}
