package io.burstcast.fitting.answer.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.Forecast;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The truth is what the simulated group's records then wait, or a closed form. */
class GroupForecastTest {
    private static SimulatedGroup group(int partitions, int consumers, double rate) {
        SimulatedGroup group = new SimulatedGroup(1, partitions, consumers, 0.04);
        group.rate = time -> rate;
        return group;
    }

    @Test
    void evenPartitions_areSeparateMM1Queues() {
        // Each consumer has a load of 0.6, so the mean wait is 0.6 / 0.4 services, and the p99 is ln(60) / 10 s.
        Forecast forecast = group(12, 4, 60).run(300).forecast("exp:40ms", "p99=5s", 300);
        assertThat(forecast.mean()).isCloseTo(0.06, withinPercentage(25));
        assertThat(forecast.p99()).isCloseTo(0.41, withinPercentage(30));
        assertThat(forecast.breachProbability()).isZero();
        assertThat(forecast.requiredServers()).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 100})
    void aStickyProducersBursts_areForecast(int batch) {
        SimulatedGroup group = group(4, 4, 50);
        group.partitionOfRecord = record -> record / batch % 4;
        Forecast forecast = group.run(300).forecast("exp:40ms", "p99=5s", 300);
        assertThat(forecast.mean()).isCloseTo(group.comingWait(300), withinPercentage(25));
    }

    @Test
    void aLag_drainsAtTheSpareCapacity_andNeedsMoreConsumers() {
        SimulatedGroup group = group(12, 4, 50).run(200);
        group.scaleTo(0);
        group.run(120).scaleTo(4);
        Forecast forecast = group.run(4).forecast("exp:40ms", "mean=20s", 60);
        assertThat(forecast.mean()).isCloseTo(group.comingWait(60), withinPercentage(10));
        assertThat(forecast.breachProbability()).isOne();
        // 5,800 records are 232 s of work. With c consumers the mean is 232/c − 30·(1 − 2/c), which is 20 at c = 5.8.
        assertThat(forecast.requiredServers()).isBetween(6, 8);
    }

    @Test
    void aHotPartition_fallsBehindWithAnyNumberOfConsumers() {
        SimulatedGroup group = group(4, 4, 50);
        group.partitionOfRecord = record -> group.random.nextDouble() < 0.6 ? 0 : 1 + group.random.nextInt(3);
        Forecast forecast = group.run(120).forecast("exp:40ms", "p99=5s", 60);
        // The hot consumer has a load of 1.2. By the middle of the stretch it is 0.2 · 150 s
        // behind, for 60% of the records.
        assertThat(forecast.mean()).isCloseTo(0.6 * 0.2 * 150, withinPercentage(15));
        assertThat(forecast.mean()).isCloseTo(group.comingWait(60), withinPercentage(25));
        assertThat(forecast.outOfReach()).isTrue();
        assertThat(forecast.requiredServers()).isEqualTo(4);
    }

    /** The lag of 0.6 × 25 × 120 records and a minute's 2,400 are 168 s of work, which three consumers could just do in a minute. */
    @Test
    void oneOverloadedConsumer_isGivenTheCountThatClearsItsLag() {
        Forecast forecast = group(12, 1, 40).run(120).forecast("exp:40ms", "p99=1s", 60);

        assertThat(forecast.outOfReach()).isTrue();
        assertThat(forecast.requiredServers()).isBetween(3, 4);
    }

    @Test
    void spareMembers_doNotHelp_andWithoutAnyThereIsNothingToForecast() {
        SimulatedGroup group = group(2, 6, 60).run(60);
        Forecast forecast = group.forecast("exp:40ms", "p99=5s", 60);
        assertThat(forecast.mean()).isCloseTo(group.comingWait(60), withinPercentage(25));
        assertThat(forecast.outOfReach()).isTrue();
        assertThat(forecast.requiredServers()).isEqualTo(2);
        group.scaleTo(0);
        assertThat(group.run(5).outcome("exp:40ms", "p99=5s").lines()).isNull();
    }
}
