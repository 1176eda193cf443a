package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.PhaseType;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClosedFormsTest {
    private static final ArrivalProcess POISSON = Processes.poisson(1);

    @ParameterizedTest
    @CsvSource({"1,0.5", "1,0.999999", "7,0.8", "1000,0.7", "1000,0.999", "10000,0.99"})
    void erlangC(int servers, double load) {
        double blocking = 1;
        for (int c = 1; c <= servers; c++) {
            blocking = load * servers * blocking / (c + load * servers * blocking);
        }
        double waits = blocking / (1 - load * (1 - blocking));
        double decay = (1 - load) / load;
        Solution solution = Models.queue(POISSON, "exp:1s", servers, load).solve(POISSON);

        assertThat(solution.waiting().probability()).isCloseTo(waits, withinPercentage(1e-7));
        assertThat(solution.waiting().mean()).isCloseTo(waits / decay, withinPercentage(1e-7));
        assertThat(solution.waiting().tail(50 / decay)).isCloseTo(waits * Math.exp(-50), withinPercentage(1e-5));
        assertThat(solution.waiting().quantile(0.999))
                .isCloseTo(Math.max(0, Math.log(1000 * waits) / decay), withinPercentage(1e-6));
        assertThat(solution.meanSize()).isCloseTo(load * servers + waits / decay, withinPercentage(1e-7));
        assertThat(solution.queue().withCapacity(servers).solve(POISSON).loss())
                .isCloseTo(blocking, withinPercentage(1e-8));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "det:1s",
                "gamma:1s,scv=0.001",
                "gamma:1s,scv=300",
                "lognormal:1s,scv=0.01",
                "lognormal:1s,scv=100",
                "ph:1s,alpha=0.9/0.1,t=-5/1/0/-0.5",
                "measured:0s=1,1s=8,70s=1"
            })
    void pollaczekKhinchine_andTakacsRecursion(String shape) {
        QueueSpec queue = Models.queue(POISSON, shape, 1, 0.999);
        ServiceTime s = queue.service();
        double w1 = s.moment(2) / 2 / 0.001;
        double w2 = 2 * w1 * w1 + s.moment(3) / 3 / 0.001;
        double w3 = (3 * w2 * s.moment(2) / 2 + w1 * s.moment(3) + s.moment(4) / 4) / 0.001;
        Delay wait = queue.solve(POISSON).waiting();

        assertThat(new double[] {wait.probability() / 0.999, wait.mean() / w1, wait.moment(2) / w2, wait.moment(3) / w3
                })
                .containsExactly(new double[] {1, 1, 1, 1}, within(1e-9));
    }

    /** Erlang's distribution of M/D/1 has a kink at each multiple of the service time; some quantiles sit on the first. */
    @ParameterizedTest
    @ValueSource(doubles = {0.045, 0.1348, 0.1485, 0.3916, 0.5, 0.7})
    void deterministicService_atItsKinks(double load) {
        Delay wait = QueueSpec.of(ServiceTime.deterministic(1))
                .solve(Processes.poisson(load))
                .waiting();
        for (double t : new double[] {0.3, 0.999, 1, 1.002, 2, 2.5}) {
            double cdf = 0;
            double factorial = 1;
            for (int k = 0; k <= t; k++) {
                factorial *= Math.max(1, k);
                cdf += (1 - load) * Math.pow(load * (k - t), k) * Math.exp(load * (t - k)) / factorial;
            }
            assertThat(wait.quantile(cdf)).isCloseTo(t, withinPercentage(0.03));
            assertThat(wait.tail(t)).isCloseTo(1 - cdf, withinPercentage(0.1));
        }
    }

    /** Batches so rare that each finds the server idle: the k-th customer waits exactly k − 1 service times. */
    @ParameterizedTest
    @ValueSource(ints = {3, 47, 333})
    void deterministicService_atItsJumps(int batch) {
        double[] sizes = new double[batch];
        sizes[batch - 1] = 1;
        Solution solution = QueueSpec.of(ServiceTime.deterministic(1)).solve(Processes.compoundPoisson(1e-9, sizes));
        for (double p : new double[] {0.5, 0.9, 0.999}) {
            assertThat(solution.waiting().quantile(p)).isCloseTo(Math.floor(p * batch), withinPercentage(0.05));
        }
        assertThat(solution.responseTime().quantile(0.999)).isCloseTo(batch, withinPercentage(0.05));
    }

    @Test
    void quantile_whereTheTailIsFlat_isTheStartOfTheFlat() {
        Delay response = QueueSpec.of(ServiceTime.parse("measured:1ms=90,50ms=10"))
                .withServers(50)
                .solve(POISSON)
                .responseTime();
        assertThat(response.quantile(0.9)).isCloseTo(0.001, withinPercentage(0.1));
        assertThat(response.quantile(0.91)).isCloseTo(0.05, withinPercentage(0.1));
    }

    @Test
    void giM1_hasAGeometricQueue() {
        ArrivalProcess erlang = Processes.renewal(PhaseType.erlang(2, 1));
        double mu = 1.25;
        double sigma = (mu + 4 - Math.sqrt(mu * mu + 8 * mu)) / (2 * mu);
        Solution solution = QueueSpec.of(ServiceTime.exponential(1 / mu)).solve(erlang);

        assertThat(solution.departureDistribution(3)[3]).isCloseTo((1 - sigma) * Math.pow(sigma, 3), within(1e-13));
        assertThat(solution.responseTime().quantile(0.99))
                .isCloseTo(Math.log(100) / (mu * (1 - sigma)), withinPercentage(1e-3));
    }

    @ParameterizedTest
    @CsvSource({"0.7,5", "1,1e12", "3,1e9", "0.2,1e-6"})
    void mm1_withAHorizon(double load, double horizon) {
        double delta = 1 / horizon;
        double root = Math.sqrt((1 - load) * (1 - load) + delta * (2 + 2 * load + delta));
        double r = 2 * load / (1 + load + delta + root);
        double rest = load > 1 ? 2 * delta / (root + load - 1 + delta) : 1 - r;
        Solution solution =
                QueueSpec.of(ServiceTime.exponential(1)).withHorizon(horizon).solve(Processes.poisson(load));

        assertThat(solution.stable()).isEqualTo(load < 1);
        assertThat(solution.waiting().mean()).isCloseTo(r / rest, withinPercentage(1e-6));
    }

    @Test
    void mm1k_farIntoOverload() {
        Solution solution =
                QueueSpec.of(ServiceTime.exponential(5)).withCapacity(5000).solve(POISSON);
        assertThat(solution.stable()).isTrue();
        assertThat(solution.loss()).isCloseTo(0.8, within(1e-12));
        assertThat(solution.meanSize()).isCloseTo(4999.75, within(1e-8));
        assertThat(solution.waiting().quantile(0.5)).isCloseTo(5 * 4998.4, withinPercentage(0.01));
    }

    /** No phase is overloaded and each lasts 1e9 services, so the queue is M/G/1 in each. */
    @ParameterizedTest
    @ValueSource(strings = {"exp:1s", "det:1s", "lognormal:1s,scv=4"})
    void stiffModel_isAMixtureOfPoissonQueues(String shape) {
        ServiceTime s = ServiceTime.parse(shape);
        double second = 0;
        for (double rate : new double[] {0.2, 0.6}) {
            double mean = rate * s.moment(2) / (2 * (1 - rate));
            second += rate / 0.8 * (2 * mean * mean + rate * s.moment(3) / (3 * (1 - rate)));
        }
        assertThat(QueueSpec.of(s)
                        .solve(Models.twoPhase(1e-9, 1e-9, 0.2, 0.6))
                        .waiting()
                        .moment(2))
                .isCloseTo(second, withinPercentage(1e-4));
    }

    /** One phase is overloaded and each lasts 1e9 services, so the queue is Anick, Mitra and Sondhi's fluid. */
    @ParameterizedTest
    @CsvSource({"exp:1s,0.5", "det:1s,0.5", "det:1s,0.798", "'gamma:1s,scv=4',0.798"})
    void stiffModel_isAFluidQueue(String shape, double low) {
        double high = 1.2;
        double decay = 1e-9 * (1 / (high - 1) - 1 / (1 - low));
        double backlogged = (high + low * (high - 1) / (1 - low)) / (high + low);
        Delay wait = QueueSpec.of(ServiceTime.parse(shape))
                .solve(Models.twoPhase(1e-9, 1e-9, low, high))
                .waiting();

        assertThat(wait.mean()).isCloseTo(backlogged / decay, withinPercentage(1e-4));
        assertThat(wait.quantile(0.999)).isCloseTo(Math.log(1000 * backlogged) / decay, withinPercentage(1e-3));
    }
}
