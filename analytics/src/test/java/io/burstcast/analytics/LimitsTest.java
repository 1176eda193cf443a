package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Capacities, timeouts and the share that they lose. */
class LimitsTest {
    private static final QueueSpec ONE_SECOND = QueueSpec.of(ServiceTime.exponential(1));

    /** In M/M/1 with a timeout T, the virtual wait has the density p0·λ·exp((λ − 1)x) below T (Barrer, 1957). */
    @ParameterizedTest
    @CsvSource({"0.5,2", "0.9,0.001", "0.8,100", "1.5,20"})
    void timeout_oneExponentialServer_hasBarrersLoss(double rate, double timeout) {
        double atTimeout = Math.exp((rate - 1) * timeout);
        double served = 1 + rate * (atTimeout - 1) / (rate - 1);
        double waited = rate * (timeout * atTimeout - (atTimeout - 1) / (rate - 1)) / (rate - 1);
        Solution solution = ONE_SECOND.withTimeout(timeout).solve(Processes.poisson(rate));

        assertThat(solution.method()).isEqualTo(Solution.Method.EXACT);
        assertThat(solution.loss()).isCloseTo(rate * atTimeout / (served + rate * atTimeout), withinPercentage(0.05));
        assertThat(solution.waiting().probability()).isCloseTo(1 - 1 / served, withinPercentage(0.05));
        assertThat(solution.waiting().mean()).isCloseTo(waited / served, withinPercentage(0.05));
    }

    @Test
    void timeout_inAnOverloadThatNeverClears_losesTheExcess() {
        Solution solution = ONE_SECOND.withServers(100).withTimeout(3600).solve(Processes.poisson(150));
        assertThat(solution.stable()).isTrue();
        assertThat(solution.loss()).isCloseTo(1 / 3.0, withinPercentage(0.01));
        assertThat(solution.waiting().mean()).isCloseTo(3600, withinPercentage(0.01));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mmpp|exp:1s|4|0.9|shared||0.5||3",
                "bmap|exp:1s|3|1.2|shared||4|30|3",
                "bmap|exp:1s|2|0.9|round-robin|8|||3",
                "mmpp|exp:1s|3|0.9|random||0.4||3",
                "spells|lognormal:1s,scv=2|8|0.8|shared|40|||10",
                "spells|gamma:1s,scv=0.5|8|1.1|shared||2||10",
                "mmpp|det:1s|1|0.9|shared|10|||10",
                "spells|exp:1s|8|0.9|shared|20|3||10"
            })
    void solve_agreesWithSimulation(
            String model,
            String shape,
            int servers,
            double load,
            String routing,
            Integer capacity,
            Double timeout,
            Double horizon,
            double percent) {
        ArrivalProcess arrivals = Models.named(model);
        QueueSpec queue = Models.queue(arrivals, shape, servers, load)
                .withRouting(Routing.parse(routing))
                .withCapacity(capacity == null ? QueueSpec.UNLIMITED : capacity)
                .withTimeout(timeout == null ? QueueSpec.NO_TIMEOUT : timeout)
                .withHorizon(horizon == null ? QueueSpec.STEADY_STATE : horizon);
        Solution solution = queue.solve(arrivals);
        assertThat(solution.approximate()).isEqualTo(percent == 10);
        new Simulation(arrivals.sampler(1), queue, 500_000).assertAgreesWith(solution, percent);
    }

    @Test
    void refined_isALabelledSimulation_thatRepeats() {
        QueueSpec queue = Models.queue(Models.BMAP, "lognormal:1s,scv=2", 3, 1.1)
                .withCapacity(9)
                .withTimeout(3)
                .withHorizon(50);
        Solution solution = queue.solve(Models.BMAP).refined();

        assertThat(solution.method()).isEqualTo(Solution.Method.SIMULATION);
        assertThat(solution.standardError().orElseThrow()).isBetween(1e-4, 0.01);
        new Simulation(Models.BMAP.sampler(2), queue, 500_000).assertAgreesWith(solution, 2);
        assertThat(queue.solve(Models.BMAP).refined().waiting().summary())
                .isEqualTo(solution.waiting().summary());
    }

    @Test
    void refined_phasesTooSlowToSimulate_keepsTheApproximation() {
        ArrivalProcess daily = Models.twoPhase(1e-5, 1e-5, 1000, 2000);
        assertThat(Models.queue(daily, "det:1s", 8, 0.6).solve(daily).refined().method())
                .isEqualTo(Solution.Method.APPROXIMATION);
    }

    /** Erlang's loss formula holds for any service time. Two erlangs on three servers lose 4/19. */
    @Test
    void noRoomToWait_losesAsErlangB() {
        Solution solution = QueueSpec.of(ServiceTime.lognormal(1, 3))
                .withServers(3)
                .withCapacity(3)
                .solve(Processes.poisson(2));
        assertThat(solution.loss()).isCloseTo(4 / 19.0, withinPercentage(1e-6));
        assertThat(solution.waiting().summary().p999()).isZero();
    }

    /** A birth-death queue needs (1 + 1/ρ + … + 1/ρ^n)/λ on average to rise from n to n + 1. */
    @ParameterizedTest
    @CsvSource({"exp:1s,5,EXACT,1e-8", "exp:1s,600,EXACT,1e-8", "'ph:1s,alpha=1,t=-1',5,SIMULATION,4"})
    void firstOverflow_oneExponentialServer_isTheSumOfTheRises(
            String service, int capacity, Solution.Method method, double percent) {
        double time = 0;
        for (int size = 0; size <= capacity; size++) {
            time += 2 * (Math.pow(2, size + 1) - 1);
        }
        Solution.Overflow overflow = QueueSpec.of(ServiceTime.parse(service))
                .withCapacity(capacity)
                .solve(Processes.poisson(0.5))
                .refined()
                .firstOverflow()
                .orElseThrow();
        assertThat(overflow.method()).isEqualTo(method);
        assertThat(overflow.meanTime()).isCloseTo(time, withinPercentage(percent));
    }

    @Test
    void planner_doesNotMeetAWaitTargetByDropping() {
        Target target = Target.parse("p90=500ms");
        int needed = Planner.of(ONE_SECOND.withServers(9).solve(Processes.poisson(8)), target)
                .requiredServers()
                .orElseThrow();
        Solution hasty = ONE_SECOND.withServers(9).withTimeout(0.4).solve(Processes.poisson(8));

        assertThat(hasty.waiting().quantile(0.9)).isLessThan(0.5);
        assertThat(Planner.of(hasty, target).meetsTarget()).isFalse();
        assertThat(Planner.of(hasty, target).missProbability()).isEqualTo(hasty.loss());
        assertThat(Planner.of(hasty, target).requiredServers().orElseThrow()).isGreaterThanOrEqualTo(needed);
        assertThat(Planner.of(hasty, Target.parse("p90=500ms,loss=20%")).meetsTarget())
                .isTrue();
    }

    /** Erlang B's tables give 18 trunks for 10 erlangs at 1%, and 10.44 erlangs for 18 trunks. */
    @Test
    void planner_lossTarget_sizesAsErlangB() {
        Target target = Target.parse("loss=1%");
        assertThat(Planner.of(ONE_SECOND.withServers(12).withCapacity(12).solve(Processes.poisson(10)), target)
                        .requiredServers())
                .hasValue(18);
        assertThat(Planner.of(ONE_SECOND.withServers(18).withCapacity(18).solve(Processes.poisson(10)), target)
                        .headroom())
                .isCloseTo(1.044, withinPercentage(0.2));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "loss=0.07%",
                "p99=200ms,loss=1%",
                "response-mean=1s,loss=12.5%",
                "p99.5=1s,response-p95=2s,loss=1%"
            })
    void target_printsAsItIsRead(String text) {
        assertThat(Target.parse(text)).hasToString(text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "loss=0",
                "loss=1",
                "loss=5",
                "loss=x%",
                "loss=1%,loss=2%",
                "p99=1s,p99=2s",
                "p0=1s",
                "p100=1s",
                "p50=1s,p60=1s,p70=1s,p80=1s,p90=1s",
                "p99=1s,"
            })
    void target_refusesNonsense(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Target.parse(text))
                .withMessageContaining("target");
    }

    /** A planner searches on these figures, so they must rise with the load for any queue. */
    @Test
    void anyQueue_hasOrderedFiguresThatRiseWithTheLoad() {
        Random random = new Random(5);
        for (int trial = 0; trial < 20; trial++) {
            ArrivalProcess arrivals = Models.random(random, 4);
            int servers = 1 + random.nextInt(20);
            QueueSpec open = Models.queue(arrivals, Models.shape(random), servers, 0.1 + 0.7 * random.nextDouble());
            QueueSpec queue = open.withCapacity(
                            random.nextBoolean() ? QueueSpec.UNLIMITED : servers * (1 + random.nextInt(9)))
                    .withTimeout(
                            random.nextBoolean()
                                    ? QueueSpec.NO_TIMEOUT
                                    : open.service().mean() * Math.exp(2 * random.nextGaussian()))
                    .withHorizon(
                            random.nextBoolean()
                                    ? QueueSpec.STEADY_STATE
                                    : 1000 * open.service().mean());
            Solution solution = queue.solve(arrivals);
            Solution slower = queue.withService(
                            queue.service().withMean(1.02 * queue.service().mean()))
                    .solve(arrivals);
            Wait wait = solution.waiting().summary();

            assertThat(wait.p999()).as("trial %d", trial).isLessThanOrEqualTo(queue.timeout());
            assertThat(solution.responseTime().quantile(0.99))
                    .as("trial %d", trial)
                    .isGreaterThanOrEqualTo(wait.p99());
            assertThat(solution.meanSize()).as("trial %d", trial).isPositive();
            assertThat(queue.canLose() ? slower.loss() : slower.waiting().mean())
                    .as("trial %d", trial)
                    .isGreaterThanOrEqualTo(queue.canLose() ? solution.loss() : wait.mean());
        }
    }

    /** {@link LongSimulation} gives these figures for 300 million arrivals, to 2%. The approximation's mean is 24% higher. */
    @Test
    void refined_forAThousandServers_agreesWithAFarLongerSimulation() {
        LargePools.Case pool = LargePools.of("ripples", "lognormal:1s,scv=4", 1000, 0.1);
        Delay wait = pool.queue().solve(pool.arrivals()).refined().waiting();

        assertThat(wait.probability()).isCloseTo(0.0634, withinPercentage(10));
        assertThat(wait.mean()).isCloseTo(0.00231, withinPercentage(10));
        assertThat(wait.quantile(0.99)).isCloseTo(0.0675, withinPercentage(10));
    }
}
