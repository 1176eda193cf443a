package io.burstcast.ingest.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class HistogramTest {
    /** An atom of 0.4 at zero, and an exponential of mean 1. */
    private static Histogram waits() {
        Histogram histogram = new Histogram();
        histogram.add(0, 40_000);
        for (int i = 0; i < 60_000; i++) {
            histogram.add(-Math.log((i + 0.5) / 60_000), 1);
        }
        return histogram;
    }

    @Test
    void quantilesAndTail_matchTheDistribution() {
        Histogram histogram = waits();

        assertThat(histogram.quantile(0.3)).isZero();
        assertThat(histogram.quantile(0.99)).isCloseTo(Math.log(60), withinPercentage(1));
        assertThat(histogram.shareAbove(0)).isCloseTo(0.6, within(1e-12));
        assertThat(histogram.shareAbove(2.1)).isCloseTo(0.6 * Math.exp(-2.1), withinPercentage(1));
    }

    @Test
    void values_ofAConstant_areThatConstant() {
        Histogram histogram = new Histogram();
        histogram.add(0.01, 7);

        assertThat(histogram.values()).containsExactly(new double[] {0.01}, within(1e-15));
        assertThat(histogram.weights()).containsExactly(7);
    }

    @Test
    void valuesFarApart_inAnyOrder_keepTheirOwnBuckets() {
        Histogram histogram = new Histogram();
        histogram.add(1, 3);
        histogram.add(1e12, 5);
        histogram.add(1e-9, 2);
        histogram.add(0, 1);
        histogram.add(1e3, 4);

        assertThat(histogram.weights()).containsExactly(1, 2, 3, 4, 5);
        assertThat(histogram.quantile(2.0 / 15)).isCloseTo(1e-9, withinPercentage(12.5));
        assertThat(histogram.shareAbove(2)).isCloseTo(9.0 / 15, within(1e-12));
    }

    @Test
    void shrinkTo_keepsTheCountTheMeanAndTheTail() {
        Histogram histogram = waits();
        histogram.shrinkTo(200);
        Packer out = new Packer();
        histogram.write(out);
        Histogram read = new Histogram();
        read.addFrom(new Unpacker(out.toBytes()));

        assertThat(out.toBytes().length).isLessThan(220);
        assertThat(read.count()).isEqualTo(100_000);
        assertThat(read.mean()).isCloseTo(0.6, within(1e-4));
        assertThat(read.quantile(0.99)).isCloseTo(Math.log(60), withinPercentage(1));
    }
}
