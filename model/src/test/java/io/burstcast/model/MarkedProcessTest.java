package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;

class MarkedProcessTest {
    private static final double[][][] D = Examples.BMAP.matrices();
    private static final MarkedProcess MARKED = MarkedProcess.of(D[0], D[1], D[2]);

    @Test
    void surveyExample32() {
        assertThat(MARKED.stream(0).counts().moments(2.5).mean()).isCloseTo(2.5, within(1e-5));
        assertThat(MARKED.stream(1).counts().moments(2.5).mean()).isCloseTo(2.94117, within(1e-5));
        assertThat(MARKED.stream(0).counts().moments(2.5).variance()).isCloseTo(4.24980, within(1e-5));
        assertThat(MARKED.covariance(1, 1, 2.5)).isCloseTo(6.17905, within(1e-5));
        assertThat(MARKED.covariance(0, 1, 2.5)).isCloseTo(3.30791, within(1e-5));
    }

    @Test
    void sampler_givesEachMarkItsRate() {
        Sampler sampler = MARKED.sampler(4);
        double[] rates = new double[2];
        while (sampler.nextTime() < 1e5) {
            rates[sampler.mark()] += sampler.batch() / 1e5;
        }
        assertThat(rates).containsExactly(new double[] {1, 1.17647}, within(0.02));
    }

    @Test
    void split_correlatesTheStreamsThroughTheirBursts() {
        Counts.Moments whole = Examples.MMPP.counts().moments(2);
        assertThat(MarkedProcess.split(Examples.MMPP, 0.25, 0.75).covariance(0, 1, 2))
                .isCloseTo(0.25 * 0.75 * (whole.variance() - whole.mean()), withinPercentage(1e-9));
    }

    @Test
    void superpose_keepsEachStreamAndItsIndependence() {
        MarkedProcess both = MarkedProcess.superpose(List.of(Examples.BMAP, Examples.MMPP));
        Examples.assertSameSecondOrder(both.stream(0), Examples.BMAP);
        Examples.assertSameSecondOrder(both.stream(1), Examples.MMPP);
        assertThat(both.covariance(0, 1, 5)).isCloseTo(0, within(1e-10));
    }

    @Test
    void stream_unknownMark() {
        assertThatIllegalArgumentException().isThrownBy(() -> MARKED.stream(2)).withMessageContaining("no mark 2");
    }
}
