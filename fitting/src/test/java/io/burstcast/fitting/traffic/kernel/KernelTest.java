package io.burstcast.fitting.traffic.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.analytics.Delay;
import io.burstcast.analytics.QueueSpec;
import io.burstcast.fitting.SeededTraffic;
import io.burstcast.fitting.traffic.fit.ErlangStages;
import io.burstcast.fitting.traffic.fit.MtcpOptimiser;
import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Counts;
import io.burstcast.model.PhaseType;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fit's closed forms against the general matrix methods, which derive the same values another way. */
class KernelTest {
    private static BirthDeathChain randomChain(int phases, Random random) {
        double[] parameters = new double[3 * phases - 2];
        for (int i = 0; i < parameters.length; i++) {
            boolean switching = i >= phases && i < 2 * phases - 1;
            parameters[i] = switching ? 3 - 15 * random.nextDouble() : 2 * random.nextGaussian();
        }
        return new BirthDeathChain(parameters, false);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5, 6})
    void countsAndQueue_ofUnrelatedChainsInTurn_matchTheGeneralMethods(int phases) {
        Random random = new Random(phases);
        CountCumulants cumulants = new CountCumulants(phases);
        QueueKernel kernel = new QueueKernel(phases);
        for (int trial = 0; trial < 60; trial++) {
            BirthDeathChain chain = randomChain(phases, random);
            ArrivalProcess process = Processes.mmpp(chain.generator(1), chain.rates);
            double t = Math.exp(12 * random.nextDouble() - 3);
            Counts.Moments counts = process.counts().moments(t);
            cumulants.setChain(chain);
            cumulants.setWidth(t);
            double load = 0.1 + 0.85 * random.nextDouble();
            Delay wait = QueueSpec.of(ServiceTime.exponential(load))
                    .withHorizon(1e4)
                    .solve(process)
                    .waiting();
            kernel.solve(chain, load, 1e4);

            assertThat(process.rate()).isCloseTo(1, within(1e-9));
            assertThat(t + cumulants.second()).isCloseTo(counts.variance(), withinPercentage(1e-3));
            assertThat(t + 3 * cumulants.second() + cumulants.third())
                    .isCloseTo(
                            counts.third(),
                            within(1e-4 * (Math.abs(counts.third()) + Math.pow(counts.variance(), 1.5))));
            assertThat(kernel.mean()).isCloseTo(wait.mean(), withinPercentage(1e-2));
            assertThat(kernel.meanSquare()).isCloseTo(wait.moment(2), withinPercentage(1e-2));
        }
    }

    @Test
    void countVariance_ofErlangStages_matchesTheGeneralMethod() {
        for (int k : new int[] {1, 2, 3, 8, 32}) {
            Counts counts = Processes.renewal(PhaseType.erlang(k, 1)).counts();
            for (double t : new double[] {0.1, 0.7, 3, 100}) {
                assertThat(ErlangStages.countVariance(k, t))
                        .isCloseTo(counts.moments(t).variance(), withinPercentage(1e-5));
            }
        }
    }

    /** The paper's optimised row misses d² by 0.0067, and the correlations by 0.0003, 0.0004 and 0.0004. */
    @Test
    void mtcpOptimiser_onTableOne_beatsThePapersRow() {
        var exact = SeededTraffic.PAPER.gaps();
        MtcpOptimiser optimiser =
                new MtcpOptimiser(exact.scv(), exact.moment(3) / Math.pow(0.04, 3), exact.autocorrelations(50), 2.8);
        ArrivalProcess fitted = MtcpOptimiser.process(optimiser.best().parameters(), 25);

        assertThat(fitted.gaps().mean()).isCloseTo(0.04, within(1e-12));
        assertThat(fitted.gaps().scv()).isCloseTo(1.6923, within(5e-5));
        assertThat(fitted.gaps().moment(3)).isCloseTo(0.0008, within(5e-5));
        assertThat(fitted.counts().limitingDispersion()).isCloseTo(2.8, within(0.0067));
        assertThat(fitted.gaps().autocorrelations(3))
                .containsExactly(new double[] {0.1259, 0.0775, 0.0477}, within(2e-4));
    }
}
