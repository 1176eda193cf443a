package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.engine.Effort;
import io.burstcast.analytics.engine.Engine;
import io.burstcast.analytics.engine.outcome.Outcome;
import io.burstcast.analytics.engine.pool.Batching;
import io.burstcast.analytics.engine.pool.Discipline;
import io.burstcast.analytics.engine.pool.Host;
import io.burstcast.analytics.engine.pool.InOrder;
import io.burstcast.analytics.engine.pool.Pool;
import io.burstcast.analytics.engine.pool.SharedLine;
import io.burstcast.analytics.engine.pool.Sharing;
import io.burstcast.analytics.engine.simulation.EventSimulator;
import io.burstcast.analytics.engine.simulation.Fates;
import io.burstcast.analytics.engine.traffic.ClosedTraffic;
import io.burstcast.analytics.engine.traffic.Front;
import io.burstcast.analytics.engine.traffic.LoggedTraffic;
import io.burstcast.analytics.engine.traffic.RecordedTraffic;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Shared units, batches, a front and closed traffic, each against a closed form or a sum by hand. */
class DisciplinesTest {
    private static final ServiceTime EXPONENTIAL = ServiceTime.exponential(1);

    private static Pool pool(int slots, Discipline discipline) {
        return new Pool(
                List.of(new Host(slots, 1, discipline, QueueSpec.UNLIMITED, QueueSpec.NO_TIMEOUT)), new SharedLine());
    }

    /** Poisson arrivals, of which one in three has the source 0. */
    private static Outcome serve(double rate, ServiceTime work, Pool pool, Front front) {
        LoggedTraffic.Draw draw = (growth, run, sink) -> {
            SplittableRandom random = new SplittableRandom(7);
            double time = 0;
            for (int i = 0; i < 300_000; i++) {
                time += random.nextExponential() / rate;
                sink.arrive(time, Double.NaN, 1, random.nextInt(3));
            }
        };
        return Engine.run(new LoggedTraffic(draw, 1, work, new double[] {rate}, 1, front), pool, Effort.LIVE);
    }

    /** Mean value analysis of one queue and a delay. */
    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.15, 0.9})
    void sharing_oneUnit_hasTheThroughputOfTheMachineRepairman(double share) {
        double queue = 0;
        for (int requests = 1; requests < 700; requests++) {
            double throughput = requests / (1 - share + share * (1 + queue));
            queue = throughput * share * (1 + queue);
            assertThat(new Sharing(1, share).throughput(requests)).isCloseTo(throughput, withinPercentage(1e-4));
        }
    }

    /** A delay and a shared core in series have a product form, so the mean is that of the delay plus that of M/M/1. */
    @Test
    void sharing_besideADelay_respondsLikeTheTwoInSeries() {
        Outcome outcome = serve(3, ServiceTime.lognormal(1, 2), pool(Host.ANY, new Sharing(1, 0.2)), Front.NONE);

        assertThat(outcome.response().mean()).isCloseTo(0.8 + 0.2 / (1 - 0.6), withinPercentage(2));
        assertThat(outcome.waiting().mean()).isCloseTo(0.3, withinPercentage(6));
    }

    /** Both prompts are read by 0.4 s. The 100 steps then take 10 + 2 × 1 ms, and 0.01 ms for each of 2 × 150.5 tokens on average. */
    @ParameterizedTest
    @CsvSource({"Infinity, 1.901, 1.901", "200, 2.17575, 2.901"})
    void batching_twoEqualRequests_takeTheSumOfTheirPromptsAndSteps(double memory, double mean, double last) {
        Batching.Costs costs = new Batching.Costs(0.1, 0.001, 0.01, 0.001, 1e-5);
        Batching.Size size = new Batching.Size(100, 101);
        Outcome outcome = Engine.run(
                new RecordedTraffic(
                        sink -> sink.arrive(0, costs.alone(size), 2, 0), EXPONENTIAL, new double[] {1}, 1, 0),
                pool(Host.ANY, new Batching(costs, List.of(size), memory)),
                Effort.LIVE);

        assertThat(outcome.response().mean()).isCloseTo(mean, within(1e-6));
        assertThat(outcome.response().quantile(1)).isCloseTo(last, within(1e-6));
        assertThat(outcome.tokens().first().mean()).isCloseTo(memory > 1000 ? 0.3 : (0.2 + 1.6505) / 2, within(1e-6));
    }

    /** Cobham (1954): a class waits W0 / ((1 − the load above it)(1 − the load down to it)), where W0 is the mean remaining work. */
    @Test
    void first_givesCobhamsWaits() {
        SplittableRandom random = new SplittableRandom(3);
        double[] sums = new double[2];
        double[] counts = new double[2];
        EventSimulator simulator = new EventSimulator(
                pool(1, new InOrder()),
                ServiceTime.gamma(1, 0.5),
                random,
                new Fates() {
                    @Override
                    public void served(double arrival, double wait, double response, int count, int source) {
                        sums[source] += wait;
                        counts[source]++;
                    }

                    @Override
                    public void lost(double arrival, double stay, int count, int source) {
                        throw new AssertionError();
                    }
                },
                source -> source == 0);
        for (double time = 0; time < 800_000; time += random.nextExponential() / 0.75) {
            simulator.arrive(time, Double.NaN, 1, random.nextInt(3) == 0 ? 0 : 1);
        }
        double remaining = 0.75 * 1.5 / 2;

        assertThat(sums[0] / counts[0]).isCloseTo(remaining / (1 - 0.25), withinPercentage(2));
        assertThat(sums[1] / counts[1]).isCloseTo(remaining / ((1 - 0.25) * (1 - 0.75)), withinPercentage(3));
    }

    /** A bucket of one token is a server that is busy for 1/rate after each request, so Erlang's B gives its loss. */
    @Test
    void limit_ofOneToken_refusesByErlangsB() {
        assertThat(serve(
                                3,
                                EXPONENTIAL,
                                pool(100, new InOrder()),
                                Front.NONE.with(new Front.Limit(source -> source == 0, 0.5)))
                        .loss())
                .isCloseTo(2.0 / 3 / 3, withinPercentage(2));
    }

    @Test
    void split_makesTwoQueuesOfTheirOwn() {
        Outcome outcome = serve(
                0.9, EXPONENTIAL, pool(1, new InOrder()), Front.NONE.with(new Front.Apart(source -> source == 0, 1)));

        assertThat(outcome.response().mean()).isCloseTo(1 / 0.7 / 3 + 2 / 0.4 / 3, withinPercentage(2));
    }

    /** A second is a hundred service times, so a retry finds the pool afresh. Erlang's B at the load with retries is then a fixed point. */
    @Test
    void retries_loseOnlyThoseWhoAreRefusedEveryTime() {
        double refused = 0;
        for (int i = 0; i < 100; i++) {
            double load = 0.5 * (1 + refused + refused * refused);
            refused = load / (1 + load);
        }
        Outcome outcome = serve(
                50,
                ServiceTime.exponential(0.01),
                Pool.of(1, Routing.SHARED, 1, QueueSpec.NO_TIMEOUT),
                Front.NONE.withRetries(2));

        assertThat(outcome.loss()).isCloseTo(Math.pow(refused, 3), withinPercentage(5));
    }

    /** Mean value analysis again. With shared work, a fixed pause counts only by its mean. */
    @Test
    void closedTraffic_respondsAsMeanValueAnalysisSays() {
        double queue = 0;
        double response = 0;
        for (int users = 1; users <= 12; users++) {
            response = 1 + queue;
            queue = users * response / (10 + response);
        }

        assertThat(Engine.run(
                                new ClosedTraffic(12, 10, EXPONENTIAL, new double[] {1}),
                                pool(Host.ANY, new Sharing(1, 1)),
                                Effort.LIVE)
                        .response()
                        .mean())
                .isCloseTo(response, withinPercentage(4));
    }
}
