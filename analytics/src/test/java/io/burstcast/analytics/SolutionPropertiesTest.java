package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.simple.SimpleMatrix;

class SolutionPropertiesTest {
    /** The sizes come from Ramaswami's recursion or the levels, and the wait from the workload. */
    @Property(seed = "1", tries = 40)
    void littlesLaw(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 1);
        String shape = Models.shape(random).replace("scv=2", "scv=0.3");
        int servers = shape.startsWith("exp") ? 1 + random.nextInt(20) : 1;
        QueueSpec queue = Models.queue(arrivals, shape, servers, 0.05 + 0.4 * random.nextDouble());
        Solution solution = queue.solve(arrivals);
        double[] p = solution.sizeDistribution(400);

        assertThat(Arrays.stream(p).sum()).isCloseTo(1, within(1e-7));
        assertThat(Arrays.stream(solution.departureDistribution(400)).sum()).isCloseTo(1, within(1e-7));
        assertThat(mean(p))
                .isCloseTo(
                        arrivals.rate()
                                * (solution.waiting().mean() + queue.service().mean()),
                        withinPercentage(1e-3));
    }

    @Property(seed = "2", tries = 25)
    void meanSize_withAHorizon_isThatOfTheDistribution(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 2);
        Solution solution = Models.queue(arrivals, Models.shape(random), 1, 0.2 + random.nextDouble())
                .withHorizon(3 / Arrays.stream(arrivals.phaseRates()).max().orElseThrow())
                .solve(arrivals);
        assertThat(solution.meanSize()).isCloseTo(mean(solution.sizeDistribution(120)), withinPercentage(1e-4));
    }

    @Property(seed = "3", tries = 30)
    void finiteQueue_isTheSolutionOfItsMarkovChain(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 2);
        int servers = 1 + random.nextInt(5);
        QueueSpec queue = Models.queue(arrivals, "exp:1s", servers, 0.3 + random.nextDouble())
                .withCapacity(servers + random.nextInt(12))
                .withHorizon(random.nextBoolean() ? QueueSpec.STEADY_STATE : 20);
        Solution solution = queue.solve(arrivals);

        assertThat(solution.sizeDistribution(queue.capacity())).containsExactly(direct(arrivals, queue), within(1e-10));
        if (queue.horizon() == QueueSpec.STEADY_STATE) {
            assertThat(arrivals.rate()
                            * (1 - solution.loss())
                            * solution.responseTime().mean())
                    .isCloseTo(solution.meanSize(), withinPercentage(1e-8));
        }
    }

    @Property(seed = "4", tries = 30)
    void unlimitedQueue_isTheLimitOfFiniteOnes(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 1);
        QueueSpec queue = Models.queue(arrivals, "exp:1s", 1 + random.nextInt(6), 0.4 + 0.3 * random.nextDouble())
                .withHorizon(random.nextBoolean() ? QueueSpec.STEADY_STATE : 50);
        assertSameQueue(queue.solve(arrivals), queue.withCapacity(2500).solve(arrivals));
    }

    /** Three unrelated routes: logarithmic reduction, a phase-type kernel, and quadrature with inversion. */
    @Property(seed = "5", tries = 40)
    void equalServiceTimes_giveEqualQueues_onStiffModels(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 9);
        double load = new double[] {0.3, 0.9, 0.999, 1.4}[random.nextInt(4)];
        double horizon = load > 1 ? Math.pow(10, 8 * random.nextDouble()) : QueueSpec.STEADY_STATE;
        List<Solution> solutions = Stream.of(
                        "exp:1s", "ph:1s,alpha=0.5/0.5,t=-1/0/0/-1", "gamma:1s,scv=0.5", "ph:1s,alpha=1/0,t=-1/1/0/-1")
                .map(shape -> Models.queue(arrivals, shape, 1, load)
                        .withHorizon(horizon)
                        .solve(arrivals))
                .toList();
        assertSameQueue(solutions.get(0), solutions.get(1));
        assertSameQueue(solutions.get(2), solutions.get(3));
    }

    @Property(seed = "6", tries = 60)
    void anyQueue_isSolvedWithinMarkovsInequality(@ForAll Random random) {
        ArrivalProcess arrivals = Models.random(random, 9);
        double load = new double[] {0.01, 0.6, 0.999, 1, 2}[random.nextInt(5)];
        Delay wait = Models.queue(arrivals, Models.shape(random), random.nextBoolean() ? 1 : 1000, load)
                .withHorizon(load < 1 ? QueueSpec.STEADY_STATE : Math.pow(10, 9 * random.nextDouble()))
                .solve(arrivals)
                .waiting();
        assertThat(wait.quantile(0.5)).isBetween(0.0, 2 * wait.mean());
        assertThat(wait.quantile(0.999)).isBetween(wait.quantile(0.99) * 0.999, Math.sqrt(1000 * wait.moment(2)));
    }

    private static void assertSameQueue(Solution actual, Solution expected) {
        assertThat(actual.meanSize()).isCloseTo(expected.meanSize(), withinPercentage(1e-4));
        assertThat(actual.waiting().probability()).isCloseTo(expected.waiting().probability(), withinPercentage(1e-4));
        assertThat(actual.waiting().moment(3)).isCloseTo(expected.waiting().moment(3), withinPercentage(1e-4));
        assertThat(actual.waiting().quantile(0.99))
                .isCloseTo(expected.waiting().quantile(0.99), withinPercentage(0.01));
    }

    private static double mean(double[] p) {
        return IntStream.range(0, p.length).mapToDouble(n -> n * p[n]).sum();
    }

    /** The whole chain as one dense system, in which the end of an observation empties the queue. */
    private static double[] direct(ArrivalProcess arrivals, QueueSpec queue) {
        int n = arrivals.phases();
        int states = n * (queue.capacity() + 1);
        double[][][] d = arrivals.matrices();
        double[][] q = new double[states][states];
        for (int from = 0; from < states; from++) {
            int level = from / n;
            for (int k = 0; k < d.length; k++) {
                for (int j = 0; j < n; j++) {
                    q[from][Math.min(queue.capacity(), level + k) * n + j] += d[k][from % n][j];
                }
            }
            double serving = Math.min(level, queue.servers()) / queue.service().mean();
            q[from][Math.max(0, from - n)] += serving;
            q[from][from % n] += 1 / queue.horizon();
            q[from][from] -= serving + 1 / queue.horizon();
        }
        SimpleMatrix p = new SimpleMatrix(q).plus(1).transpose().solve(SimpleMatrix.ones(states, 1));
        return IntStream.rangeClosed(0, queue.capacity())
                .mapToDouble(level -> p.rows(level * n, level * n + n).elementSum())
                .toArray();
    }
}
