package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
    private static final QueueSpec MM1 = QueueSpec.of(ServiceTime.exponential(1));

    /** The call-centre example: 10 erlangs of three-minute calls, with 90% to be answered within 20 s, needs 15 agents. */
    @Test
    void requiredServers_ofPoissonTraffic_isErlangC() {
        Planner planner = Planner.of(
                QueueSpec.of(ServiceTime.exponential(180)).solve(Processes.poisson(10 / 180.0)),
                Target.parse("p90=20s"));
        assertThat(planner.meetsTarget()).isFalse();
        assertThat(planner.missProbability()).isEqualTo(1);
        assertThat(planner.requiredServers()).hasValue(15);
        assertThat(planner.erlangC().requiredServers()).hasValue(15);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-4, 0.5, 0.95, 7})
    void mm1_inClosedForm(double rate) {
        Planner planner = Planner.of(MM1.solve(Processes.poisson(rate)), Target.parse("mean=4s"));
        double slowest = 2 * (Math.sqrt(1 + 1 / rate) - 1);
        assertThat(planner.headroom() * rate).isBetween(0.8 * 0.998, 0.8);
        for (double guess : new double[] {0, 1e-6, 0.79, 0.81, 1.5, 1e6}) {
            assertThat(planner.headroomNear(guess / rate) * rate).isCloseTo(0.8, within(0.001));
        }
        assertThat(planner.slowestService().orElseThrow()).isBetween(slowest * 0.998, slowest);
        assertThat(planner.headroomForMoreSources().isPresent()).isEqualTo(rate < 0.8);
        assertThat(planner.missProbability()).isCloseTo(rate < 1 ? rate * Math.exp(4 * (rate - 1)) : 1, within(1e-12));
    }

    @Property(seed = "1", tries = 25)
    void eachAnswer_isOnTheEdgeOfTheTarget(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 3);
        QueueSpec queue = Models.queue(arrivals, Models.shape(random), 1 + random.nextInt(3), 0.2 + random.nextDouble())
                .withHorizon(1e5);
        ServiceTime service = queue.service();
        Target target =
                new Target(random.nextBoolean() ? "mean" : "p99", service.mean() * (0.3 + 20 * random.nextDouble()));
        Planner planner = Planner.of(queue.solve(arrivals), target);

        int servers = planner.requiredServers().orElseThrow();
        assertThat(meets(queue.withServers(servers), arrivals, target)).isTrue();
        assertThat(servers > 1 && meets(queue.withServers(servers - 1), arrivals, target))
                .isFalse();
        if (queue.solve(arrivals).approximate()) {
            // Its factors may rest on short simulations, so they are on the edge only to
            // within the error of a live answer.
            QueueSpec slowed =
                    queue.withService(service.withMean(planner.slowestService().orElseThrow()));
            assertNearTheEdge(slowed.solve(arrivals), target);
            assertNearTheEdge(queue.solve(arrivals.busier(planner.headroom() + 1e-8)), target);
            return;
        }
        double slowest = planner.slowestService().orElseThrow();
        assertThat(meets(queue.withService(service.withMean(slowest * 0.999)), arrivals, target))
                .isTrue();
        assertThat(meets(queue.withService(service.withMean(slowest * 1.003)), arrivals, target))
                .isFalse();
        double headroom = planner.headroom();
        assertThat(headroom == 0 || meets(queue, arrivals.busier(headroom * 0.995), target))
                .isTrue();
        assertThat(meets(queue, arrivals.busier(headroom * 1.005 + 1e-8), target))
                .isFalse();
    }

    @Test
    void headroomForMoreSources_isNearThatOfTrueCopies() {
        QueueSpec queue = QueueSpec.of(ServiceTime.exponential(0.005));
        double limit =
                queue.solve(Processes.superposeCopies(Models.MMPP, 6)).waiting().quantile(0.99);
        Planner planner = Planner.of(queue.solve(Models.MMPP), new Target("p99", limit));

        assertThat(planner.headroomForMoreSources().orElseThrow()).isCloseTo(6, withinPercentage(3));
        assertThat(planner.headroom()).isLessThan(5.2);
    }

    @Test
    void headroom_whenOneBatchMissesTheTarget() {
        Solution solution = MM1.solve(Processes.compoundPoisson(0.01, 0, 0, 0, 1));
        assertThat(Planner.of(solution, Target.parse("mean=1s")).headroom()).isZero();
    }

    @Test
    void overload_neverMeetsATarget() {
        Planner planner = Planner.of(MM1.withHorizon(1).solve(Processes.poisson(2.5)), Target.parse("p99=1h"));
        assertThat(planner.meetsTarget()).isFalse();
        assertThat(planner.requiredServers()).hasValue(3);
        assertThat(planner.headroom()).isCloseTo(0.4, within(1e-3));
    }

    @Test
    void requiredServers_beyondTheLimit() {
        assertThat(Planner.of(MM1.solve(Processes.poisson(1e5)), Target.parse("p99=1s"))
                        .requiredServers())
                .isEmpty();
    }

    @Test
    void statistic_replacesTheSolvers() {
        Planner planner = Planner.of(
                MM1.solve(Processes.poisson(0.5)),
                Target.parse("mean=8s"),
                solution -> 2 * solution.waiting().mean());
        assertThat(planner.headroom()).isCloseTo(1.6, withinPercentage(0.2));
        assertThat(planner.headroomForMoreSources().orElseThrow()).isCloseTo(1.6, withinPercentage(0.3));
    }

    @Test
    void target_parsesAndPrints() {
        assertThat(Target.parse("P99.9 = 0.2s")).hasToString("p999=200ms").isEqualTo(Target.parse("p999=200ms"));
        for (String bad : List.of("p99", "q95=1s", "p99=0s", "p99=fast")) {
            assertThatIllegalArgumentException().isThrownBy(() -> Target.parse(bad));
        }
    }

    /** The response time of M/M/1 is exponential at the rate μ − λ, so its p95 is ln(20) / (μ − λ). */
    @Test
    void severalLimits_onAnyPercentile_allHaveToHold() {
        Solution solution = QueueSpec.of(ServiceTime.exponential(0.05)).solve(Processes.poisson(10));
        double byP95 = (20 - Math.log(20) / 0.5) / 10;
        double byMean = (20 - 1 / 0.125) / 10;

        assertThat(Planner.of(solution, Target.parse("response-p95=500ms")).headroom())
                .isCloseTo(byP95, withinPercentage(0.2));
        assertThat(Planner.of(solution, Target.parse("response-p95=500ms,response-mean=125ms"))
                        .headroom())
                .isCloseTo(byMean, withinPercentage(0.2));
        assertThat(Target.parse("response-p95=1s")
                        .valueIn(solution.responseTime().summary()))
                .isCloseTo(Math.log(20) / 10, withinPercentage(0.01));
    }

    private static void assertNearTheEdge(Solution solution, Target target) {
        double ratio = target.valueIn(solution.waiting()) / target.seconds();
        assertThat(ratio).isBetween(solution.utilization() > 0.99 ? 0 : 0.8, solution.utilization() < 1e-6 ? 1e9 : 1.2);
    }

    private static boolean meets(QueueSpec queue, ArrivalProcess arrivals, Target target) {
        Solution solution = queue.solve(arrivals);
        return solution.stable() && target.valueIn(solution.waiting()) <= target.seconds();
    }

    /** Separate lines with a few places and constant service are where the approximation is weakest. */
    @Test
    void checked_findsTheTrafficAtWhichASimulationLosesTheAllowedShare() {
        QueueSpec queue = Models.queue(Models.MMPP, "det:1s", 8, 0.9)
                .withRouting(Routing.ROUND_ROBIN)
                .withCapacity(16);
        Planner planner =
                Planner.of(queue.solve(Models.MMPP), Target.parse("loss=1%")).checked();
        ArrivalProcess fits = Models.MMPP.busier(planner.headroom());
        int servers = planner.requiredServers().orElseThrow();

        assertThat(new Simulation(fits.sampler(3), queue, 400_000).loss).isCloseTo(0.01, withinPercentage(15));
        assertThat(new Simulation(Models.MMPP.sampler(3), queue.resized(servers), 200_000).loss)
                .isLessThan(0.01);
        assertThat(new Simulation(Models.MMPP.sampler(3), queue.resized(servers - 1), 200_000).loss)
                .isGreaterThan(0.01);
    }
}
