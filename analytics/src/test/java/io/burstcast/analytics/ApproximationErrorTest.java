package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.model.ArrivalProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Measures the error of queues that have no exact solution, and prints the table in docs/reference/queues.md. */
@Tag("long")
class ApproximationErrorTest {
    private static final List<String> SHAPES =
            List.of("det:1s", "gamma:1s,scv=0.5", "gamma:1s,scv=4", "lognormal:1s,scv=4");

    /** The reference has an error of 1% to 3% at this length. A pool of 1,000 servers would need a hundred times as many. */
    private static final int CUSTOMERS = 4_000_000;

    /** Relative errors of the share that waits, the mean, the p99 and the loss. */
    private record Errors(double share, double mean, double p99, double loss) {}

    private final List<Errors> quick = new ArrayList<>();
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
        report("general service", 0.15);
    }

    @Test
    void roundRobin() {
        for (String model : List.of("mmpp", "spells", "bmap")) {
            for (String shape : SHAPES) {
                ArrivalProcess arrivals = Models.named(model);
                measure(arrivals, Models.queue(arrivals, shape, 16, 0.8).withRouting(Routing.ROUND_ROBIN));
            }
        }
        report("round-robin", 0.12);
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
        report("a capacity or a timeout", 0.35);
    }

    private void measure(ArrivalProcess arrivals, QueueSpec queue) {
        Simulation run = new Simulation(arrivals.sampler(2), queue, CUSTOMERS, 2);
        double[] truth = {
            Simulation.shareAbove(run.waits, 0),
            Simulation.mean(run.waits),
            Simulation.quantile(run.waits, 0.99),
            run.loss
        };
        if (truth[0] >= 0.02) {
            Solution solution = queue.solve(arrivals);
            quick.add(errors(solution, truth));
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

    private void report(String name, double worstQuick) {
        double ofQuick = print(name + ", approximation", quick);
        assertThat(print(name + ", refined", refined)).isLessThanOrEqualTo(0.1);
        assertThat(ofQuick).isLessThanOrEqualTo(worstQuick);
    }

    /** Prints the median and the worst of each error, and returns the worst of all. */
    private static double print(String name, List<Errors> cases) {
        StringBuilder line = new StringBuilder("| " + name + " | " + cases.size() + " |");
        for (Function<Errors, Double> figure :
                List.<Function<Errors, Double>>of(Errors::share, Errors::mean, Errors::p99, Errors::loss)) {
            double[] errors = cases.stream().mapToDouble(figure::apply).sorted().toArray();
            line.append(String.format(
                    " %.0f%% / %.0f%% |", 100 * errors[errors.length / 2], 100 * errors[errors.length - 1]));
        }
        System.out.println(line);
        return cases.stream()
                .flatMapToDouble(e -> DoubleStream.of(e.share(), e.mean(), e.p99(), e.loss()))
                .max()
                .orElseThrow();
    }
}
