package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArrivalProcessTest {
    private static final double[][] D0 = {{-3, 1}, {1, -2}};

    @Test
    void of_namesTheBadEntry() {
        refused("D1[1][0] must be zero or positive", D0, new double[][] {{2, 0}, {-1, 2}});
        refused("D1[0][1] must be zero or positive", D0, new double[][] {{2, Double.NaN}, {0, 1}});
        refused("D0[1][1] is -2.0, but must be -4.0", D0, new double[][] {{2, 0}, {0, 3}});
        refused("row 1 of D1 has 1 entries", D0, new double[][] {{2, 0}, {1}});
        refused("D1 has 1 rows", D0, new double[][] {{2}});
        refused("D0 and D1", D0);
        refused("no arrivals", new double[][] {{-1, 1}, {1, -1}}, new double[2][2]);
        refused("phases 0 and 1 never reach", new double[][] {{-1, 0}, {0, -2}}, new double[][] {{1, 0}, {0, 2}});
        refused("1 to 256 phases", new double[257][257], new double[257][257]);
    }

    @Test
    void of_allowsTransientPhases() {
        double[][] q = {{-1, 1, 0}, {0, -2, 2}, {0, 6, -6}};
        assertThat(Processes.mmpp(q, new double[] {100, 4, 8}).stationary()).containsExactly(0, 0.75, 0.25);
    }

    @Test
    void of_repairsARoundedDiagonal() {
        ArrivalProcess process = ArrivalProcess.of(new double[][] {{-0.3333333}}, new double[][] {{1.0 / 3}});
        assertThat(process.matrices()[0][0][0]).isEqualTo(-1.0 / 3);
    }

    @Test
    void matrices_cannotBeChangedFromOutside() {
        double[][] d1 = {{2, 0}, {0, 1}};
        ArrivalProcess process = ArrivalProcess.of(D0, d1);
        d1[0][0] = 9;
        process.matrices()[1][0][0] = 9;
        assertThat(process).isEqualTo(Processes.map(D0, new double[][] {{2, 0}, {0, 1}}));
    }

    @Test
    void stationary_keepsTinyProbabilitiesAccurate() {
        ArrivalProcess sources = Processes.superposeCopies(Processes.interruptedPoisson(1, 999, 1), 50);
        assertThat(sources.stationary()[50]).isCloseTo(1e-150, withinPercentage(1e-10));
    }

    @Test
    void sampler_dependsOnlyOnTheSeed() {
        assertThat(Examples.BMAP.sampler(1).nextTime())
                .isEqualTo(Examples.BMAP.sampler(1).nextTime())
                .isNotEqualTo(Examples.BMAP.sampler(2).nextTime());
    }

    @Test
    void sampler_startsInTheStationaryPhase() {
        ArrivalProcess slow = Processes.mmpp(new double[][] {{-1e-6, 1e-6}, {3e-6, -3e-6}}, new double[] {1e-3, 1e3});
        long early = IntStream.range(0, 4000)
                .filter(seed -> slow.sampler(seed).nextTime() < 0.1)
                .count();
        assertThat(early / 4000.0).isCloseTo(0.25, within(0.025));
    }

    @Test
    void scaled_onlyChangesTheClock() {
        ArrivalProcess fast = Examples.BMAP.scaled(8);
        assertThat(fast.rate()).isCloseTo(8 * 57.0 / 17, within(1e-12));
        assertThat(fast.counts().dispersion(1)).isCloseTo(Examples.BMAP.counts().dispersion(8), within(1e-12));
    }

    @Test
    void thinned_hasTheVarianceOfABinomialSample() {
        Counts.Moments all = Examples.BMAP.counts().moments(3);
        assertThat(Examples.BMAP.thinned(0.3).counts().moments(3).variance())
                .isCloseTo(0.09 * all.variance() + 0.21 * all.mean(), withinPercentage(1e-9));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 3})
    void busier_keepsTheLengthOfBurstsAndThePacing(double factor) {
        ArrivalProcess expected = Processes.mmpp(Examples.MMPP.generator(), new double[] {10 * factor, 40 * factor});
        ArrivalProcess paced = Processes.renewal(PhaseType.erlang(4, 1)).busier(factor);

        assertThat(Examples.MMPP.busier(factor)).isEqualTo(expected);
        Examples.assertSameSecondOrder(Dualities.toMtcp(Examples.MMPP).busier(factor), expected);
        assertThat(paced.rate()).isCloseTo(factor, within(1e-12));
        assertThat(paced.gaps().scv()).isCloseTo(0.25, within(1e-12));
    }

    private static void refused(String message, double[][]... d) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ArrivalProcess.of(d))
                .withMessageContaining(message);
    }
}
