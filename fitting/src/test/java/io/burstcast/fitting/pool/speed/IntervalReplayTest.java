package io.burstcast.fitting.pool.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.pool.commits.CommitInterval;
import io.burstcast.ingest.summary.Histogram;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntervalReplayTest {
    /** At the low rate the records are replayed singly, and at the high one as a fluid. */
    @ParameterizedTest
    @CsvSource({"2", "20000"})
    void randomTraffic_waitsAsPollaczekAndKhinchineSay(double rate) {
        double width = 0.25;
        int[] counts = new PoissonDistribution(new Well19937c(1), rate * width, 1e-12, 10_000_000)
                .sample(rate > 100 ? 4_000 : 400_000);
        CommitInterval interval =
                new CommitInterval("only", 0, counts.length * width, 0, counts, 0, 0, 0, 0, 0, true, 1, false);
        Histogram waits = new Histogram();

        IntervalReplay.addWaits(interval, ServiceShape.nearest(1), 0.7 / rate, interval.seconds(), 0, waits);

        assertThat(waits.mean()).isCloseTo(0.7 * 0.7 / rate / (1 - 0.7), withinPercentage(10));
    }
}
