package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.PhaseType;
import io.burstcast.model.Processes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Measures the error of queues that have no exact solution, and prints the table behind docs/accuracy.md. */
@Tag("long")
class ApproximationErrorTest {
    private static final List<String> SHAPES =
            List.of("det:1s", "gamma:1s,scv=0.5", "gamma:1s,scv=4", "lognormal:1s,scv=4");

    /** The reference has an error of 1% to 3% at this length.  */
    private static final int CUSTOMERS = 4_000_000;

    // What the manual promises in every case.
    private static final double LIVE = 0.2;
    private static final double COMMANDS = 0.1;

    /** Relative errors of the share that waits, the mean, the p99 and the loss. */
    private record Errors(double share, double mean, double p99, double loss) {}

    private final List<Errors> quick = new ArrayList<>();
    private final List<Errors> checked = new ArrayList<>();
    private final List<Errors> refined = new ArrayList<>();

    @Test
    void generalService() {
        for (String model : List.of("poisson", "mmpp", "spells", "bmap")) {
            for (String shape : SHAPES) {
                ArrivalProcess arrivals = Models.named(model);
                measure(arrivals, Models.queue(arrivals, shape, 4, 0.5));
                measure(arrivals, Models.queue(arrivals, shape, 32, 0.75));
            }
        }
        report("general service");
    }

    @Test
    void roundRobin() {
        for (String model : List.of("mmpp", "spells", "bmap")) {
            for (String shape : SHAPES) {
                ArrivalProcess arrivals = Models.named(model);
                measure(arrivals, Models.queue(arrivals, shape, 16, 0.8).withRouting(Routing.ROUND_ROBIN));
            }
        }
        report("round-robin");
    }

    @Test
    void limits() {
        for (String model : List.of("mmpp", "spells", "bmap")) {
            for (String shape : SHAPES) {
                ArrivalProcess arrivals = Models.named(model);
                QueueSpec queue = Models.queue(arrivals, shape, 8, 0.9);
                measure(arrivals, queue.withCapacity(24));
                measure(arrivals, queue.withTimeout(2 * queue.service().mean()));
            }
        }
        report("a capacity or a timeout");
    }

    @Test
    void limitsOnSeparateLines() {
        for (String model : List.of("mmpp", "bmap")) {
            for (String shape : List.of("det:1s", "lognormal:1s,scv=4")) {
                for (Routing routing : List.of(Routing.ROUND_ROBIN, Routing.RANDOM)) {
                    ArrivalProcess arrivals = Models.named(model);
                    QueueSpec queue = Models.queue(arrivals, shape, 8, 0.8).withRouting(routing);
                    measure(arrivals, queue.withCapacity(24));
                    measure(arrivals, queue.withTimeout(2 * queue.service().mean()));
                }
            }
        }
        report("limits on separate lines");
    }

    @Test
    void regularArrivals() {
        ArrivalProcess paced = Processes.renewal(PhaseType.erlang(8, 1));
        ArrivalProcess poisson = Models.named("poisson");
        for (String shape : List.of("det:1s", "gamma:1s,scv=0.05")) {
            for (double load : List.of(0.8, 0.9)) {
                measure(paced, Models.queue(paced, shape, 4, load));
                measure(paced, Models.queue(paced, shape, 16, load + 0.05));
                measure(poisson, Models.queue(poisson, shape, 64, load).withRouting(Routing.ROUND_ROBIN));
            }
        }
        report("regular arrivals");
    }

    /** This takes about ten minutes, for 300,000 mean service times of each pool. */
    @Test
    void largePools() {
        for (LargePools.Case pool : LargePools.all()) {
            LongSimulation run = LongSimulation.of(
                    pool.arrivals().sampler(2),
                    pool.queue(),
                    300_000L * pool.queue().servers());
            measure(pool.queue().solve(pool.arrivals()), new double[] {run.share(), run.mean(), run.p99(), 0});
        }
        report("200 or 1,000 servers");
    }

    private void measure(ArrivalProcess arrivals, QueueSpec queue) {
        Simulation run = new Simulation(arrivals.sampler(2), queue, CUSTOMERS, 2);
        double[] truth = {
            Simulation.shareAbove(run.waits, 0),
            Simulation.mean(run.waits),
            Simulation.quantile(run.waits, 0.99),
            run.loss
        };
        measure(queue.solve(arrivals), truth);
    }

    private void measure(Solution solution, double[] truth) {
        if (truth[0] >= 0.02) {
            quick.add(errors(solution, truth));
            checked.add(errors(solution.checked(), truth));
            refined.add(errors(solution.refined(), truth));
        }
    }

    private static Errors errors(Solution solution, double[] truth) {
        Delay wait = solution.waiting();
        return new Errors(
                Math.abs(wait.probability() / truth[0] - 1),
                Math.abs(wait.mean() / truth[1] - 1),
                Math.abs(wait.quantile(0.99) / truth[2] - 1),
                truth[3] == 0 ? 0 : Math.abs(solution.loss() / truth[3] - 1));
    }

    private void report(String name) {
        double[] worst = {
            print(name + ", live", quick), print(name + ", commands", checked), print(name + ", solve", refined)
        };
        assertThat(worst[0]).isLessThanOrEqualTo(LIVE);
        assertThat(worst[1]).isLessThanOrEqualTo(COMMANDS);
        assertThat(worst[2]).isLessThanOrEqualTo(COMMANDS);
    }

    /** Prints the median and the worst of each kind of error, and returns the worst of all. */
    private static double print(String name, List<Errors> cases) {
        StringBuilder line = new StringBuilder("| " + name + " | " + cases.size() + " |");
        double worst = 0;
        for (ToDoubleFunction<Errors> kind :
                List.<ToDoubleFunction<Errors>>of(Errors::share, Errors::mean, Errors::p99, Errors::loss)) {
            double[] errors = cases.stream().mapToDouble(kind).sorted().toArray();
            line.append(String.format(
                    " %.0f%% / %.0f%% |", 100 * errors[errors.length / 2], 100 * errors[errors.length - 1]));
            worst = Math.max(worst, errors[errors.length - 1]);
        }
        System.out.println(line);
        return worst;
    }
}
