package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DualitiesTest {
    @Test
    void toMtcp_isThePapersMatrix() {
        assertThat(Dualities.toMtcp(Examples.MMPP).matrices()[1])
                .isDeepEqualTo(new double[][] {{0, 5, 5, 0}, {5, 0, 0, 5}, {5, 0, 0, 35}, {0, 5, 35, 0}});
    }

    @Test
    void table1_ofTheMtcpPaper() {
        assertRow(Examples.MMPP, 0.04, 2.8, 1.6923, 0.0008, 0.1259, 0.0775, 0.0477);
        assertRow(Dualities.toMtcp(Examples.MMPP), 0.04, 2.8, 2.125, 0.0013, 0.0993, 0.0372, 0.0140);
    }

    @Property(seed = "31", tries = 40)
    void toMmpp_keepsTwoMoments_proposition31(@ForAll Random random) {
        ArrivalProcess mtcp = Processes.mtcp(Examples.generator(random));
        ArrivalProcess mmpp = Dualities.toMmpp(mtcp);
        assertThat(Dualities.isMmpp(mmpp)).isTrue();
        Examples.assertSameSecondOrder(mmpp, mtcp);
    }

    @Property(seed = "34", tries = 40)
    void toMtcp_keepsTwoMoments_theorem34(@ForAll Random random) {
        ArrivalProcess mmpp = Examples.slowMmpp(random);
        ArrivalProcess mtcp = Dualities.toMtcp(mmpp);
        assertThat(Dualities.isMtcp(mtcp)).isTrue();
        Examples.assertSameSecondOrder(mtcp, mmpp);
    }

    @Test
    void toMtcp_changesTheThirdMoment() {
        assertThat(Dualities.toMtcp(Examples.MMPP).counts().moments(1).third())
                .isNotCloseTo(Examples.MMPP.counts().moments(1).third(), withinPercentage(5));
    }

    @Test
    void toMtcp_fastMmpp() {
        ArrivalProcess fast = Processes.mmpp(new double[][] {{-1, 1}, {9, -9}}, new double[] {5, 2});
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Dualities.toMtcp(fast))
                .withMessageContaining("phase 1 has arrivals at rate 2.0 but is left at rate 9.0");
    }

    @Test
    void conversions_refuseOtherKinds() {
        assertThatIllegalArgumentException().isThrownBy(() -> Dualities.toMtcp(Examples.BMAP));
        assertThatIllegalArgumentException().isThrownBy(() -> Dualities.toMmpp(Examples.MMPP));
        assertThatIllegalArgumentException().isThrownBy(() -> Dualities.toHyperexponential(Examples.MMPP));
        assertThatIllegalArgumentException().isThrownBy(() -> Dualities.toInterruptedPoisson(PhaseType.erlang(2, 1)));
    }

    @Test
    void toHyperexponential_followsCookbookEquations8And9() {
        double root = Math.sqrt(12 * 12 - 4 * 7 * 2);
        PhaseType gap = Dualities.toHyperexponential(Processes.interruptedPoisson(7, 3, 2));
        assertThat(gap.exitRates()).containsExactly(new double[] {6 + root / 2, 6 - root / 2}, within(1e-13));
        assertThat(gap.initial()[0]).isCloseTo((1 + root / 2) / root, within(1e-14));
    }

    @Property(seed = "8", tries = 60)
    void interruptedPoisson_isItsRenewalProcess_bothWays(@ForAll Random random) {
        double[] p = random.doubles(3).map(u -> Math.pow(10, 4 * u - 3)).toArray();
        ArrivalProcess interrupted = Processes.interruptedPoisson(p[0], p[1], p[2]);
        PhaseType gap = Dualities.toHyperexponential(interrupted);
        double[][][] back = Dualities.toInterruptedPoisson(gap).matrices();

        assertThat(gap.moment(3)).isCloseTo(interrupted.gaps().moment(3), withinPercentage(1e-8));
        Examples.assertSameSecondOrder(Processes.renewal(gap), interrupted);
        assertThat(new double[] {back[1][0][0] / p[0], back[0][0][1] / p[1], back[0][1][0] / p[2]})
                .containsExactly(new double[] {1, 1, 1}, within(1e-10));
    }

    private static void assertRow(ArrivalProcess process, double... row) {
        Gaps gaps = process.gaps();
        double[] lags = gaps.autocorrelations(3);
        double limit = process.counts().limitingDispersion();
        assertThat(new double[] {gaps.mean(), limit, gaps.scv(), gaps.moment(3), lags[0], lags[1], lags[2]})
                .containsExactly(row, within(5e-5));
    }
}
