package io.burstcast.fitting.answer.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.verdict.ReasonCode;
import io.burstcast.fitting.pool.commits.Membership;
import io.burstcast.fitting.pool.commits.PartitionId;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A group that stops, sticks, is reset, scaled or handed over, and what it is advised. */
class GroupLifeTest {
    private final SimulatedGroup group = new SimulatedGroup(1, 12, 2, 0.1);

    @BeforeEach
    void runForAWhile() {
        group.rate = SimulatedGroup.bursty(14);
        group.run(240);
    }

    private void assertSpeedHolds() {
        assertThat(group.outcome().group().speed().mean()).isCloseTo(0.1, withinPercentage(10));
    }

    @Test
    void idleGroup_hasNoLag_andKeepsItsSpeed() {
        group.outcome();
        group.rate = time -> 0;
        GroupReport report = group.run(1_000).outcome().group();
        assertThat(report.state()).isEqualTo(GroupReport.State.IDLE);
        assertThat(report.lag()).isEqualTo(new GroupReport.Lag(0, 0.0, 0, false));
        assertThat(report.drainSeconds()).isZero();
        assertSpeedHolds();
    }

    @Test
    void rareCommits_areNoLag() {
        group.commitInterval = 30;
        group.rate = time -> 4;
        for (int look = 0; look < 6; look++) {
            GroupReport report = group.run(look == 0 ? 700 : 5).outcome().group();
            assertThat(report.state()).isEqualTo(GroupReport.State.ACTIVE);
            assertThat(report.lag().seconds()).isLessThan(1);
        }
    }

    @Test
    void stoppedGroup_lagsByItsOutage_andDrainsInThePredictedTime() {
        group.scaleTo(0);
        GroupPredictor.Outcome stopped = group.run(100).outcome(null, "p99=5s");
        assertThat(stopped.group().state()).isEqualTo(GroupReport.State.STOPPED);
        assertThat(stopped.group().lag().records()).isEqualTo(group.backlog());
        assertThat(stopped.group().lag().seconds()).isCloseTo(100, within(3.0));
        assertThat(stopped.group().drainSeconds()).isNull();
        assertThat(stopped.prediction().predicted()).isNull();
        assertThat(stopped.prediction().capacity().requiredServers()).isBetween(2, 3);

        group.scaleTo(4);
        double predicted = group.run(5).outcome().group().drainSeconds();
        double from = group.now();
        while (group.backlog() > 10) {
            group.run(1);
        }
        assertThat(predicted).isCloseTo(group.now() - from, withinPercentage(30));
        assertThat(group.run(30).outcome().prediction().observed().waited().mean())
                .isCloseTo(group.meanWait(), withinPercentage(20));
        assertSpeedHolds();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 6})
    void consumerThatLeavesSomeOrAllPartitionsStanding_isStuck(int standing) {
        group.outcome();
        group.working = partition -> partition >= standing;
        assertThat(group.run(30).outcome().group().state()).isEqualTo(GroupReport.State.ACTIVE);
        GroupPredictor.Outcome outcome = group.run(100).outcome();
        assertThat(outcome.group().state()).isEqualTo(GroupReport.State.STUCK);
        assertThat(outcome.group().lag().seconds()).isCloseTo(130, within(6.0));
        assertThat(outcome.prediction().verdict()).contains("consumer-1-0 on 10.0.0.1");
        assertSpeedHolds();
        group.working = partition -> true;

        assertThat(group.run(20).outcome().group().state()).isEqualTo(GroupReport.State.ACTIVE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.8, 1})
    void resetBackOrAhead_isReported_andIsNotTakenForWork(double share) {
        group.scaleTo(0);
        group.run(60).resetTo(share);
        GroupPredictor.Outcome outcome = group.run(5).outcome();
        assertThat(outcome.prediction().reasons()).anyMatch(ReasonCode.OFFSETS_RESET::is);
        assertThat(outcome.group().lag().records()).isEqualTo(group.backlog());
        group.scaleTo(2);
        group.run(60);
        assertSpeedHolds();
    }

    @Test
    void offsetsThatMoveWithoutMembers_giveOnlyALag() {
        group.scaleTo(0);
        for (int checkpoint = 0; checkpoint < 5; checkpoint++) {
            group.run(10).resetTo(1);
        }
        GroupPredictor.Outcome outcome = group.run(8).outcome();
        assertThat(outcome.group().state()).isEqualTo(GroupReport.State.UNMANAGED);
        assertThat(outcome.group().lag().seconds()).isLessThan(1);
        assertThat(outcome.prediction().predicted()).isNull();
        assertThat(outcome.prediction().status()).isNotEqualTo(Prediction.Status.OVERLOADED);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void commitsEveryThreeMinutes_raiseNoAlarm_afterAStartOrAHandover(boolean members) {
        SimulatedGroup slow = new SimulatedGroup(2, 2, 0, 0.01);
        slow.commitInterval = 180;
        slow.scaleTo(members ? 1 : 0);
        slow.rate = time -> 1;

        for (int look = 1; look <= 48; look++) {
            if (!members && look % 6 == 0) {
                slow.resetTo(1);
            }
            GroupPredictor.Outcome outcome = slow.run(30).outcome();
            if (look % 20 == 0) {
                slow.handOver(outcome);
            }

            assertThat(outcome.group().state())
                    .as("look " + look)
                    .isEqualTo(members ? GroupReport.State.ACTIVE : GroupReport.State.UNMANAGED);
        }
    }

    @Test
    void groupThatWasNeverSeenToRun_isStoppedOnceARecordHasWaitedSixMinutes() {
        SimulatedGroup dead = new SimulatedGroup(3, 2, 0, 0.01);
        dead.rate = time -> 1;

        assertThat(dead.run(350).outcome().group().state()).isEqualTo(GroupReport.State.UNMANAGED);
        assertThat(dead.run(20).outcome().group().state()).isEqualTo(GroupReport.State.STOPPED);
    }

    @Test
    void stoppedGroup_staysSoThroughAHandover() {
        group.scaleTo(0);
        group.handOver(group.run(10).outcome());

        assertThat(group.run(3).outcome().group().state()).isEqualTo(GroupReport.State.STOPPED);
    }

    @Test
    void handover_keepsThePredictionAndTheObservedWait() {
        GroupPredictor.Outcome before = group.outcome();
        group.handOver(before);
        Prediction after = group.run(3).outcome().prediction();
        assertThat(after.observed()).isEqualTo(before.prediction().observed());
        assertThat(after.predicted().mean())
                .isCloseTo(before.prediction().predicted().mean(), withinPercentage(15));
    }

    @Test
    void advisedConsumers_meetTheTarget_andHalfAsManyDoNot() {
        GroupPredictor.Outcome outcome = group.outcome(null, "p99=1s");
        int advised = outcome.prediction().capacity().requiredServers();
        assertThat(outcome.group().advice().remedy()).isEqualTo(GroupReport.Remedy.ADD_CONSUMERS);
        assertThat(outcome.prediction().capacity().headroom()).isLessThan(1);
        assertThat(realP99With(advised)).isLessThan(1.1);
        assertThat(realP99With(advised / 2)).isGreaterThan(1);
    }

    private double realP99With(int consumers) {
        group.scaleTo(consumers);
        group.run(20).waits.clear();
        return StatUtils.percentile(
                group.run(600).waits.stream().mapToDouble(Double::doubleValue).toArray(), 99);
    }

    @Test
    void targetBeyondAConsumerForEachPartition_asksForPartitions_orForFasterConsumers() {
        GroupPredictor.Outcome outcome = group.outcome(null, "p99=150ms");
        assertThat(outcome.prediction().capacity().requiredServers()).isNull();
        assertThat(outcome.group().advice().remedy()).isEqualTo(GroupReport.Remedy.ADD_PARTITIONS);
        assertThat(outcome.group().advice().partitions()).isGreaterThan(12);
        // An exponential time of 100 ms has a p99 of 460 ms.
        assertThat(group.outcome(null, "response-p99=300ms").group().advice().remedy())
                .isEqualTo(GroupReport.Remedy.FASTER_CONSUMERS);
    }

    @Test
    void hotPartition_isNamed() {
        group.partitionOfRecord = record -> group.random.nextInt(10) < 6 ? 7 : group.random.nextInt(12);
        GroupPredictor.Outcome outcome = group.run(660).outcome("exp:100ms", "p99=1s");
        assertThat(outcome.group().advice().remedy()).isEqualTo(GroupReport.Remedy.SPREAD_LOAD);
        assertThat(outcome.prediction().verdict()).contains("One partition is too hot: orders/7");
    }

    @Test
    void rangeAssignor_leavesConsumersBeyondTheLargestTopicIdle() {
        List<PartitionId> partitions = Stream.of("a", "b")
                .flatMap(topic -> IntStream.range(0, 3).mapToObj(number -> new PartitionId(topic, number)))
                .toList();
        // This is the example in the documentation of Kafka's RangeAssignor.
        Assignments range =
                Assignments.of(new Membership(Membership.Phase.EMPTY, "range", false, List.of(), partitions), null);
        assertThat(range.among(2)).containsExactly(0, 0, 1, 0, 0, 1);
        assertThat(range.evenly(6).hosts()).hasSize(3);
        assertThat(Assignments.of(new Membership(Membership.Phase.EMPTY, "uniform", true, List.of(), partitions), null)
                        .evenly(6)
                        .hosts())
                .hasSize(6);
    }
}
