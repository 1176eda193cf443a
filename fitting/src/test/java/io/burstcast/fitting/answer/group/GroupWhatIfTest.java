package io.burstcast.fitting.answer.group;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Routing;
import io.burstcast.fitting.PoolSettings;
import io.burstcast.fitting.Prediction;
import io.burstcast.fitting.answer.whatif.WhatIfAnswer;
import io.burstcast.model.ServiceTime;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A what-if is answered from the published report alone. The truth is a closed form, or what the simulated group then waits. */
class GroupWhatIfTest {
    private static WhatIfAnswer whatIf(GroupPredictor.Outcome now, int consumers, double growth) {
        return WhatIfAnswer.of(
                now.prediction(), now.group(), new PoolSettings(consumers, Routing.RANDOM), 0.04, growth, null, null);
    }

    private static SimulatedGroup group(int partitions, int consumers, double rate) {
        SimulatedGroup group = new SimulatedGroup(1, partitions, consumers, 0.04);
        group.rate = time -> rate;
        return group;
    }

    @Test
    void consumersBeyondThePartitions_doNotHelp() {
        GroupPredictor.Outcome now = group(12, 8, 150).run(300).outcome("exp:40ms", "p99=1s");

        WhatIfAnswer twelve = whatIf(now, 12, 1);
        WhatIfAnswer sixteen = whatIf(now, 16, 1);

        // Twelve M/M/1 queues at a load of 0.5 wait for one service time.
        assertThat(twelve.predicted().mean()).isCloseTo(0.04, withinPercentage(12));
        assertThat(sixteen.predicted()).isEqualTo(twelve.predicted());
        assertThat(sixteen.verdict()).contains("Only 12 of the 16 consumers");
    }

    /** Of five consumers, two have three partitions and a load of 0.8, and three have two and a load of 0.53. */
    @Test
    void partitions_areSharedUnevenly() {
        GroupPredictor.Outcome now = group(12, 4, 80).run(900).outcome("exp:40ms", "p99=1s");

        assertThat(whatIf(now, 5, 1).predicted().mean()).isCloseTo(0.04 * (4 + 8 / 7.0) / 2, withinPercentage(15));
        assertThat(whatIf(now, 5, 1.3).status()).isEqualTo(Prediction.Status.OVERLOADED);
        assertThat(whatIf(now, 4, 1).capacity().requiredServers())
                .isEqualTo(now.prediction().capacity().requiredServers());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10, 100})
    void aStickyProducersBursts_areKept(int batch) {
        SimulatedGroup group = group(12, 3, 50);
        group.partitionOfRecord = record -> record / batch % 12;
        WhatIfAnswer answer = whatIf(group.run(600).outcome("exp:40ms", null), 6, 1);

        group.scaleTo(6);

        // Waits far below the time per record lie within one bin, so a tenth of that time is added to both.
        assertThat(answer.predicted().mean() + 0.004)
                .isCloseTo(group.run(20).comingWait(600) + 0.004, withinPercentage(20));
    }

    /** The fixture is two minutes of 30 records a second, on four partitions and two consumers. */
    @Test
    void version1_stillReads_andDamageIsNamed() throws IOException {
        String text;
        try (InputStream in = GroupWhatIfTest.class.getResourceAsStream("window-v1.txt")) {
            text = new String(in.readAllBytes(), StandardCharsets.US_ASCII).strip();
        }

        GroupQueue queue = PublishedQueue.read(text);

        assertThat(queue.assignments()).isEqualTo(new Assignments(List.of(4), true, null));
        assertThat(queue.counts()[0].length * queue.width()).isCloseTo(120, withinPercentage(1));
        assertThat(queue.traffic(ServiceTime.exponential(0.04)).load(queue.present()))
                .isCloseTo(0.6, withinPercentage(6));
        assertThatIllegalStateException()
                .isThrownBy(() -> PublishedQueue.read(text.substring(40)))
                .withMessageContaining("damaged");
    }
}
