package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;

class ProcessesTest {
    @Test
    void overflow_hasErlangsLossAndRiordansPeakedness() {
        double load = 7.5;
        double blocking = 1;
        for (int trunks = 1; trunks <= 10; trunks++) {
            blocking = load * blocking / (trunks + load * blocking);
        }
        double mean = load * blocking;
        ArrivalProcess overflow = Processes.overflow(2.5, 3, 10);

        assertThat(overflow.rate()).isCloseTo(2.5 * blocking, withinPercentage(1e-10));
        assertThat(overflow.counts().peakedness(3)).isCloseTo(1 - mean + load / (11 - load + mean), within(1e-12));
    }

    @Test
    void renewal_hasIndependentGaps() {
        ArrivalProcess erlang = Processes.renewal(PhaseType.erlang(3, 2));
        assertThat(erlang.gaps().moment(3)).isCloseTo(8 * 3 * 4 * 5 / 27.0, within(1e-12));
        assertThat(erlang.gaps().autocorrelation(1)).isCloseTo(0, within(1e-14));
        assertThat(erlang.counts().limitingDispersion()).isCloseTo(1.0 / 3, within(1e-13));
    }

    @Test
    void compoundPoisson_hasTheCumulantsOfItsBatches() {
        Counts.Moments moments =
                Processes.compoundPoisson(2, 0.5, 0, 0.5).counts().moments(10);
        assertThat(new double[] {moments.mean(), moments.variance(), moments.third()})
                .containsExactly(new double[] {20 * 2, 20 * 5, 20 * 14}, within(1e-10));
    }

    @Test
    void markovSwitched_alternatesItsGaps() {
        Gaps gaps = Processes.markovSwitched(new double[][] {{0, 1}, {1, 0}}, new double[] {1, 1.0 / 3})
                .gaps();
        assertThat(gaps.mean()).isCloseTo(2, within(1e-13));
        assertThat(gaps.autocorrelations(2)).containsExactly(new double[] {-1.0 / 6, 1.0 / 6}, within(1e-13));
    }

    @Test
    void superpose_isTheKroneckerSumOfCookbookEquations27And28() {
        ArrivalProcess both = Processes.superpose(Examples.MMPP, Processes.interruptedPoisson(7, 1, 2));
        assertThat(both.phaseRates()).containsExactly(17, 10, 47, 40);
        assertThat(both.generator())
                .isDeepEqualTo(new double[][] {{-6, 1, 5, 0}, {2, -7, 0, 5}, {5, 0, -6, 1}, {0, 5, 2, -7}});
    }

    @Test
    void superposeCopies_followsCookbookEquations29And30() {
        ArrivalProcess source = Processes.mmpp(new double[][] {{-1, 1}, {2, -2}}, new double[] {7, 3});
        ArrivalProcess two = Processes.superposeCopies(source, 2);
        assertThat(two.phaseRates()).containsExactly(6, 10, 14);
        assertThat(two.generator()).isDeepEqualTo(new double[][] {{-4, 4, 0}, {1, -3, 2}, {0, 2, -2}});
    }

    @Test
    void superposeCopies_addsCumulants() {
        ArrivalProcess map = Processes.map(new double[][] {{-4, 1}, {0.5, -1}}, new double[][] {{1, 2}, {0.5, 0}});
        for (ArrivalProcess source : List.of(map, Processes.batched(map, 0.5, 0.5), Examples.BMAP)) {
            assertThat(Processes.superposeCopies(source, 3).counts().moments(2).third())
                    .isCloseTo(3 * source.counts().moments(2).third(), withinPercentage(1e-9));
        }
    }

    @Test
    void approximateCopies_matchesTwoMomentsOfTrueCopies() {
        ArrivalProcess source = Processes.batched(Examples.MMPP, 0.7, 0.3);
        Examples.assertSameSecondOrder(Processes.approximateCopies(source, 6), Processes.superposeCopies(source, 6));
    }

    @Test
    void factories_nameTheBadEntry() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Processes.mmpp(new double[][] {{-1, 1}, {1, -1}}, new double[] {1, -2}))
                .withMessageContaining("rates[1]");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Processes.mtcp(new double[][] {{-1, 1}, {2, -1}}))
                .withMessageContaining("Q[1][1]");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Processes.markovSwitched(new double[][] {{0, 1}, {1, 1}}, new double[] {1, 2}))
                .withMessageContaining("P[1] must sum to 1");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Processes.superposeCopies(Examples.BMAP, 1_000_000))
                .withMessageContaining("1 to 256 phases");
    }
}
