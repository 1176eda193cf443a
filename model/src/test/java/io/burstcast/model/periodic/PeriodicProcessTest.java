package io.burstcast.model.periodic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PeriodicProcessTest {
    private static final ArrivalProcess POISSON = ArrivalProcess.of(new double[][] {{-2}}, new double[][] {{2}});

    /** Leaves its phases at the rates 1 and 3, and sends singles at 1 in the first and pairs at 4 in the second. */
    private static final ArrivalProcess SWITCHING = ArrivalProcess.of(
            new double[][] {{-2, 1}, {3, -7}}, new double[][] {{1, 0}, {0, 0}}, new double[][] {{0, 0}, {0, 4}});

    private static final ArrivalProcess OTHER =
            ArrivalProcess.of(new double[][] {{-5, 4}, {0.5, -3.5}}, new double[][] {{0, 1}, {0, 3}});

    @Test
    void theMeanCountOfAPoissonProcessIsTheIntegralOfItsRate() {
        PeriodicProcess day = PeriodicProcess.cycled(POISSON, 10, 1, 0, 3);
        assertThat(day.meanCount(5, 25)).isCloseTo(5 * 2 + 5 * 6, within(1e-9));
        assertThat(day.meanCount(-5, 3e9 + 5)).isCloseTo(5 * 6 + 1e8 * 80 + 5 * 2, withinPercentage(1e-9));
    }

    @Test
    void theMeanCountFromAKnownPhaseFollowsTheTwoStateClosedForm() {
        // From the second phase, its probability at t is 1/4 + 3/4·exp(−4t), and it adds 7 customers a second.
        double t = 0.7;
        double expected = t + 7 * (t / 4 + 0.75 * (1 - Math.exp(-4 * t)) / 4);
        assertThat(PeriodicProcess.cycled(SWITCHING, 0.3, 1, 1).meanCount(new double[] {0, 1}, 0.1, 0.1 + t))
                .isCloseTo(expected, within(1e-10));
    }

    @Test
    void theSamplerMeetsTheMeanCountOfEachPiece() {
        PeriodicProcess process = PeriodicProcess.of(List.of(SWITCHING, OTHER), new double[] {0.4, 0.6});
        PeriodicSampler sampler = process.sampler(1);
        double[] counts = new double[2];
        int periods = 100_000;
        for (double time = sampler.nextTime(); time < periods; time = sampler.nextTime()) {
            counts[time % 1 < 0.4 ? 0 : 1] += sampler.batch();
        }
        assertThat(counts[0] / periods).isCloseTo(process.meanCount(0, 0.4), withinPercentage(1.5));
        assertThat(counts[1] / periods).isCloseTo(process.meanCount(0.4, 1), withinPercentage(1.5));
    }

    @Test
    void ampleServersHoldAPoissonNumberWhoseMeanLagsTheRate() {
        // In M(t)/M/∞ the mean obeys m' = λ(t) − m/s.
        TransientQueue queue = TransientQueue.of(PeriodicProcess.cycled(POISSON, 1, 3, 0), 40, 0.5, 40, 0, 0)
                .at(1.25);
        double mean = 3 * (1 - Math.exp(-2)) * Math.exp(-0.5);
        assertThat(queue.lengths()[0]).isCloseTo(Math.exp(-mean), within(1e-10));
        assertThat(queue.lengths()[2]).isCloseTo(Math.exp(-mean) * mean * mean / 2, within(1e-10));
    }

    @Test
    void aFlatCycleSettlesAtErlangsWait() {
        // M/M/2 at a load of 0.5 waits a third of a service time.
        assertThat(TransientQueue.of(PeriodicProcess.cycled(POISSON, 7, 1), 2, 0.5, 60, 0, 20)
                        .at(200)
                        .meanWait())
                .isCloseTo(0.5 / 3, within(1e-8));
    }

    @Test
    void theTransientWaitAgreesWithASimulationOfBatches() {
        PeriodicProcess process = PeriodicProcess.of(List.of(SWITCHING, OTHER), new double[] {1, 1});
        SplittableRandom random = new SplittableRandom(2);
        double waits = 0;
        int runs = 20_000;
        for (int run = 0; run < runs; run++) {
            PeriodicSampler sampler = process.sampler(run);
            double free = 0;
            for (double time = sampler.nextTime(); time < 2.5; time = sampler.nextTime()) {
                for (int i = 0; i < sampler.batch(); i++) {
                    free = Math.max(free, time) + 0.3 * random.nextExponential();
                }
            }
            waits += Math.max(0, free - 2.5);
        }
        assertThat(TransientQueue.of(process, 1, 0.3, 80, 0, 0).at(2.5).meanWait())
                .isCloseTo(waits / runs, withinPercentage(3));
    }

    @Test
    void refusesPiecesThatDoNotFit() {
        assertThatThrownBy(() -> PeriodicProcess.of(List.of(POISSON, SWITCHING), new double[] {1, 1}))
                .hasMessageContaining("same number of phases");
        assertThatThrownBy(() -> PeriodicProcess.cycled(POISSON, 1, 0).sampler(1))
                .hasMessageContaining("no arrivals");
        assertThatThrownBy(() -> PeriodicProcess.cycled(POISSON, 1, 1).meanCount(2, 1))
                .hasMessageContaining("in order");
    }
}
