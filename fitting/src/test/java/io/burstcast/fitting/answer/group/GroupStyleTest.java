package io.burstcast.fitting.answer.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.GroupReport;
import io.burstcast.fitting.PoolSettings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Consumers that work in batches or on threads, against a simulation that knows their real waits. */
class GroupStyleTest {
    private static SimulatedGroup group(double rate, double mean) {
        SimulatedGroup group = new SimulatedGroup(1, 8, 2, mean);
        group.rate = SimulatedGroup.bursty(rate);
        return group;
    }

    private static SimulatedGroup batches(double perPoll, double perRecord) {
        SimulatedGroup group = group(14, perRecord);
        group.perPoll = perPoll;
        group.service = consumer -> perRecord;
        return group;
    }

    @ParameterizedTest
    @CsvSource({"0.5, 0.004, false", "0.5, 0.004, true", "0.3, 0.05, true"})
    void batches_haveTheirCostsLearnt_andNeedNoMoreConsumers(double perPoll, double perRecord, boolean wholePolls) {
        SimulatedGroup group = batches(perPoll, perRecord);
        group.wholePolls = wholePolls;

        GroupPredictor.Outcome outcome = group.run(240).outcome(null, "p99=3s");

        GroupReport.Speed speed = outcome.group().speed();
        assertThat(speed.mean() * speed.style().pollShare()).isCloseTo(perPoll, withinPercentage(30));
        assertThat(speed.mean() * (1 - speed.style().pollShare())).isCloseTo(perRecord, within(0.02));
        assertThat(outcome.prediction().predicted().mean()).isCloseTo(group.meanWait(), withinPercentage(45));
        assertThat(outcome.prediction().capacity().requiredServers()).isLessThanOrEqualTo(2);
        assertThat(outcome.prediction().capacity().headroom()).isGreaterThan(1);
        assertThat(outcome.prediction().observed()).isNull();
    }

    @Test
    void batches_outlastAHandover_andAnswerWhatIfsAndForecasts() {
        SimulatedGroup group = batches(0.5, 0.004);
        GroupPredictor.Outcome before = group.run(90).outcome();

        group.handOver(before);
        GroupPredictor.Outcome after = group.run(3).outcome();

        assertThat(after.prediction().predicted().mean())
                .isCloseTo(before.prediction().predicted().mean(), withinPercentage(15));
        assertThat(PublishedQueue.read(after.group().window()).assignments().style())
                .isEqualTo(before.group().speed().style());
        // One consumer gets twice the records in each poll, and they wait for about as long.
        assertThat(GroupWhatIf.of(
                                after.prediction(),
                                after.group().window(),
                                after.lines().asPool().withPool(new PoolSettings(1, Routing.RANDOM)),
                                0.7)
                        .predicted()
                        .mean())
                .isBetween(0.2, 0.6);
        assertThat(group.forecast(null, "p99=2s", 60).requiredServers()).isLessThanOrEqualTo(2);
    }

    @Test
    void threadsThatRunOut_areCounted() {
        SimulatedGroup group = group(16, 0.4);
        group.threads = 4;

        GroupPredictor.Outcome outcome = group.run(180).outcome();

        assertThat(outcome.group().speed().style().threads()).isBetween(3, 5);
        assertThat(outcome.prediction().queue().servers()).isEqualTo(2);
        assertThat(outcome.prediction().predicted().mean()).isCloseTo(group.meanWait(), withinPercentage(40));
    }

    @ParameterizedTest
    @CsvSource({"8,", "64, exp:500ms"})
    void threadsToSpare_giveNoWait_evenWithAGivenTimePerRecord(int threads, String service) {
        SimulatedGroup group = group(14, 0.5);
        group.threads = threads;

        GroupPredictor.Outcome outcome = group.run(120).outcome(service, "p99=2s");

        assertThat(outcome.prediction().predicted()).isNull();
        assertThat(outcome.prediction().observed()).isNull();
        assertThat(outcome.prediction().capacity().requiredServers()).isNull();
        assertThat(outcome.prediction().verdict()).contains("several records at once");
    }

    /** Whatever its style, a consumer that is never short of records finishes fifty a second here. */
    @ParameterizedTest
    @CsvSource({"0, 1, 0", "0.2, 1, 0", "10, 1, 0", "0, 4, 0", "0.2, 4, 0", "0, 1, 1", "0.2, 1, 1"})
    void oldBacklog_withLittleOrNoTraffic_showsHowFastItIsWorkedOff(double rate, int threads, double perPoll) {
        SimulatedGroup group = new SimulatedGroup(1, 4, 1, 0.02 * threads);
        group.threads = threads;
        group.perPoll = perPoll;
        group.pollLimit = 100;
        group.service = perPoll > 0 ? consumer -> 0.01 : group.service;
        group.rate = time -> time < 1 ? 12_000 : rate;

        GroupReport.Speed speed = group.run(120).outcome().group().speed();

        assertThat(speed.upperBound()).isFalse();
        assertThat(speed.mean()).isCloseTo(0.02, withinPercentage(10));
    }

    @Test
    void version2_stillReads() throws IOException {
        try (InputStream in = GroupStyleTest.class.getResourceAsStream("window-v2.txt")) {
            GroupQueue queue = PublishedQueue.read(new String(in.readAllBytes(), StandardCharsets.US_ASCII).strip());

            assertThat(queue.assignments())
                    .isEqualTo(new Assignments(List.of(2), true, new GroupReport.Style(1, 0.75, 20, true)));
            assertThat(queue.counts()).isDeepEqualTo(new double[][] {{3, 1}, {0, 2}});
            assertThat(queue.present().hosts().get(0).throughput()).isCloseTo(20 / 5.75, within(1e-9));
        }
    }
}
