package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GapsTest {
    @Test
    void surveyExample22() {
        Gaps gaps = Examples.BMAP.gaps();
        assertThat(Examples.BMAP.stationary())
                .containsExactly(new double[] {8 / 17.0, 5 / 17.0, 2 / 17.0, 2 / 17.0}, within(1e-15));
        assertThat(gaps.mean()).isCloseTo(0.45945, within(1e-5));
        assertThat(gaps.variance()).isCloseTo(0.48619, within(1e-5));
        assertThat(gaps.autocorrelation(4)).isCloseTo(0.01711, within(1e-5));
        assertThat(gaps.autocorrelation(4) * gaps.variance()).isCloseTo(0.00832, within(1e-5));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.5, 0.99})
    void burstiness_surveyExample23(double p) {
        double sigma = 0.3;
        double on = 0.2;
        double b = p / on - (1 - p) * sigma;
        double expected = (b + Math.sqrt(b * b + 4 * p * (1 - p) * sigma)) / (2 * (1 - p));
        ArrivalProcess interrupted = Processes.interruptedPoisson(1 / on, sigma * (1 - on), sigma * on);

        assertThat(interrupted.gaps().burstiness(p)).isCloseTo(expected, withinPercentage(1e-7));
        assertThat(Processes.poisson(9).gaps().burstiness(p)).isCloseTo(p / (1 - p), withinPercentage(1e-7));
    }

    @Test
    void moments_matchASamplePath() {
        Sampler sampler = Examples.MMPP.sampler(5);
        SummaryStatistics gaps = new SummaryStatistics();
        double last = sampler.nextTime();
        for (int i = 0; i < 500_000; i++) {
            double time = sampler.nextTime();
            gaps.addValue(time - last);
            last = time;
        }
        assertThat(gaps.getMean()).isCloseTo(0.04, withinPercentage(1));
        assertThat(gaps.getVariance() / 0.0016).isCloseTo(1.6923, withinPercentage(2));
    }
}
