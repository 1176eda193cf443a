package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.model.ArrivalProcess;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Measures the error of several servers with general service, and prints the table in docs/queues.md. */
@Tag("long")
class ApproximationErrorTest {
    private static final List<String> SHAPES =
            List.of("det:1s", "gamma:1s,scv=0.5", "gamma:1s,scv=4", "lognormal:1s,scv=4");

    /** Error factors are the larger of solved/simulated and its inverse. */
    private record Case(double waiting, double meanFactor, double p99Factor) {}

    @Test
    void errorFactors_stayWithinTheDocumentedOnes() {
        List<Case> cases = new ArrayList<>();
        for (String model : List.of("poisson", "mmpp", "slow", "bmap")) {
            for (String shape : SHAPES) {
                for (int servers : new int[] {4, 32}) {
                    for (double load : new double[] {0.5, 0.7, 0.9}) {
                        cases.add(measure(Models.named(model), shape, servers, load));
                    }
                }
            }
        }
        report(cases, 0.25, 1.01, 1.55, 1.25);
        report(cases, 0.02, 0.25, 4.3, 3.7);
        report(cases, 0.001, 0.02, 4.5, Double.POSITIVE_INFINITY);
    }

    private static Case measure(ArrivalProcess arrivals, String shape, int servers, double load) {
        QueueSpec queue = Models.queue(arrivals, shape, servers, load);
        Delay wait = queue.solve(arrivals).waiting();
        double[] waits = new Simulation(arrivals.sampler(1), queue, 2_000_000).waits;
        return new Case(
                Simulation.shareAbove(waits, 0),
                factor(wait.mean(), Simulation.mean(waits)),
                factor(wait.quantile(0.99), Simulation.quantile(waits, 0.99)));
    }

    private static double factor(double solved, double simulated) {
        return solved == simulated ? 1 : Math.max(solved / simulated, simulated / solved);
    }

    private static void report(List<Case> all, double from, double to, double worstMean, double worstP99) {
        List<Case> cases = all.stream()
                .filter(c -> c.waiting() >= from && c.waiting() < to)
                .toList();
        double[] means = cases.stream().mapToDouble(Case::meanFactor).sorted().toArray();
        double[] tails = cases.stream().mapToDouble(Case::p99Factor).sorted().toArray();
        int last = means.length - 1;
        System.out.printf(
                "share waiting %.3f to %.2f: %d cases, mean %.2f / %.2f, p99 %.2f / %.2f%n",
                from, to, means.length, means[last / 2], means[last], tails[last / 2], tails[last]);
        assertThat(means[last]).isLessThanOrEqualTo(worstMean);
        assertThat(tails[last]).isLessThanOrEqualTo(worstP99);
    }
}
