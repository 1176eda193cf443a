package io.burstcast.fitting.answer.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What commits show of a group, against a simulation that knows the truth. */
class GroupSpeedTest {
    private static SimulatedGroup busy(long seed) {
        SimulatedGroup group = new SimulatedGroup(seed, 6, 2, 0.1);
        group.rate = SimulatedGroup.bursty(14);
        return group;
    }

    private static void assertFinds(SimulatedGroup group, double mean) {
        Prediction prediction = group.outcome().prediction();
        assertThat(prediction.queue()).as(prediction.verdict()).isNotNull();
        assertThat(prediction.queue().serviceMean()).isCloseTo(mean, withinPercentage(10));
        assertThat(prediction.observed().waited().mean()).isCloseTo(group.meanWait(), withinPercentage(25));
        assertThat(prediction.predicted().mean()).isCloseTo(group.meanWait(), withinPercentage(30));
    }

    @ParameterizedTest
    @CsvSource({"0.1, false", "2, false", "30, false", "0.1, true", "5, true"})
    void speedAndWait_areFound_howeverTheConsumersCommit(double interval, boolean wholePolls) {
        SimulatedGroup group = busy(1);
        group.commitInterval = interval;
        group.wholePolls = wholePolls;
        assertFinds(group.run(800), 0.1);
    }

    @Test
    void offsetsThatAreNotCounts_changeNothing() {
        SimulatedGroup gappy = busy(2);
        gappy.offsetsPerRecord = 3;
        GroupPredictor.Outcome withGaps = gappy.run(200).outcome();
        GroupPredictor.Outcome without = busy(2).run(200).outcome();
        assertThat(withGaps.prediction()).isEqualTo(without.prediction());
        assertThat(withGaps.group()).isEqualTo(without.group());
        assertThat(withGaps.lines().backlog()).isEqualTo(without.lines().backlog());
    }

    @Test
    void producerThatSticksToAPartition_isPredictedAsItQueues() {
        SimulatedGroup group = busy(3);
        group.partitionOfRecord = record -> record / 40 % 2 * 3;
        assertFinds(group.run(600), 0.1);
    }

    @Test
    void thousandsOfRecordsASecond_needNoMoreThanTheirBins() {
        SimulatedGroup group = new SimulatedGroup(4, 2, 1, 0.001);
        group.rate = SimulatedGroup.bursty(800);
        assertFinds(group.run(100), 0.001);
    }

    @Test
    void constantWork_isToldFromVaryingWork() {
        SimulatedGroup group = new SimulatedGroup(5, 4, 2, 0.2);
        group.service = consumer -> 0.2;
        group.rate = time -> 8.5;
        assertFinds(group.run(800), 0.2);
        assertThat(group.outcome().group().speed().scv()).isLessThan(0.5);
    }

    @Test
    void overloadedGroup_showsItsThroughput_andNeverDrains() {
        SimulatedGroup group = busy(6);
        group.rate = time -> 30;
        GroupPredictor.Outcome outcome = group.run(120).outcome();
        assertThat(outcome.prediction().status()).isEqualTo(Prediction.Status.OVERLOADED);
        assertThat(outcome.group().speed().mean()).isCloseTo(0.1, withinPercentage(6));
        assertThat(outcome.group().drainSeconds()).isNull();
        // Two consumers take 20 of the 30 records that come each second, so they have reached those of 40 s ago.
        assertThat(outcome.group().lag().seconds()).isCloseTo(40, withinPercentage(20));
    }

    @ParameterizedTest
    @CsvSource({"14, 0.002", "300, 0.0002"})
    void groupThatNeverQueues_givesOnlyAnUpperBound(double rate, double mean) {
        SimulatedGroup group = new SimulatedGroup(7, 6, 2, mean);
        group.rate = SimulatedGroup.bursty(rate);
        GroupPredictor.Outcome outcome = group.run(200).outcome(null, "p99=1s");
        assertThat(outcome.group().speed().upperBound()).isTrue();
        assertThat(outcome.group().speed().mean()).isBetween(mean, 3 / rate);
        assertThat(outcome.prediction().predicted()).isNull();
        assertThat(outcome.prediction().capacity().requiredServers()).isNull();
        assertThat(outcome.prediction().verdict()).contains("only an upper bound");
    }

    @Test
    void pausesOfAFastConsumer_areNotTakenForWork() {
        SimulatedGroup group = busy(8);
        group.service = consumer -> group.random.nextInt(400) == 0 ? 3 : 0.001;
        GroupReport.Speed speed = group.run(600).outcome().group().speed();
        assertThat(speed.upperBound()).as(speed.toString()).isTrue();
    }

    @Test
    void slowConsumer_isNamed_andHasItsOwnTime() {
        SimulatedGroup group = new SimulatedGroup(9, 6, 3, 0.1);
        group.rate = SimulatedGroup.bursty(18);
        group.service = consumer -> group.random.nextExponential() * (consumer == 1 ? 0.2 : 0.1);
        GroupPredictor.Outcome outcome = group.run(400).outcome();
        assertThat(outcome.group().speed().mean()).isCloseTo(0.1, withinPercentage(10));
        assertThat(outcome.group().consumers().get(0).serviceMean()).isCloseTo(0.2, withinPercentage(10));
        assertThat(outcome.prediction().verdict()).contains("consumer-1-1 is slower");
    }

    @Test
    void configuredServiceTime_wins_andTheObservedWaitStaysTheRealOne() {
        SimulatedGroup group = busy(10).run(400);
        Prediction prediction = group.outcome("exp:30ms", null).prediction();
        assertThat(prediction.queue().serviceMean()).isEqualTo(0.03);
        assertThat(prediction.observed().waited().mean()).isCloseTo(group.meanWait(), withinPercentage(25));
        assertThat(prediction.reasons()).anyMatch(ReasonCode.DIFFERS_FROM_OBSERVED::is);
    }
}
