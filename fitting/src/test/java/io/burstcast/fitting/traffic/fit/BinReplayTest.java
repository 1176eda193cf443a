package io.burstcast.fitting.traffic.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.fitting.Prediction;
import io.burstcast.ingest.summary.Histogram;
import io.burstcast.ingest.summary.Packer;
import java.util.Arrays;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BinReplayTest {
    private static BinReplay bins(double width, double dispersion, long... counts) {
        Packer packed = new Packer().count(counts.length);
        Arrays.stream(counts).forEach(packed::count);
        return BinReplay.of(
                new Prediction.Backlog(width, dispersion, Base64.getEncoder().encodeToString(packed.toBytes())));
    }

    private static double meanWait(BinReplay bins, double work, double scv, double own, double inHand, int pairs) {
        Histogram waits = new Histogram();
        bins.run(work, scv, own, inHand, pairs, waits::add);
        return waits.mean();
    }

    /** Work that comes twice as fast as it is done for 100 s meets a backlog that rises evenly from 0 to 100 s. */
    @Test
    void withoutNoise_isTheFluidQueue() {
        long[] counts = new long[300];
        Arrays.fill(counts, 0, 100, 20);

        assertThat(meanWait(bins(1, 0, counts), 0.1, 0, 0, 0, 1)).isCloseTo(50, within(1e-9));
    }

    /** Reflected Brownian motion with the drift −m and the variance v per second has the mean v/(2m), however wide the bins. */
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 4})
    void withNoise_isReflectedBrownianMotion(double width) {
        long[] counts = new long[2000];
        Arrays.fill(counts, Math.round(80 * width));
        double variance = 80 * 0.01 * 0.01 * 2;

        assertThat(meanWait(bins(width, 0, counts), 0.01, 2, 0, 0, 4))
                .isCloseTo(variance / (2 * 0.2), withinPercentage(6));
    }

    @Test
    void workThatOtherServersHold_delaysNobody() {
        long[] counts = new long[200];
        Arrays.fill(counts, 5);

        assertThat(meanWait(bins(1, 0, counts), 0.1, 0, 0, 3, 1)).isZero();
    }
}
