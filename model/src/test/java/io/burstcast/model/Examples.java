package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;

/** Processes from the papers, and random ones. */
final class Examples {
    /** Table 1 of "Markovian transition counting processes". */
    static final ArrivalProcess MMPP = Processes.mmpp(new double[][] {{-5, 5}, {5, -5}}, new double[] {10, 40});

    /** Example 2.1 of "Markovian arrivals in stochastic modelling". */
    static final ArrivalProcess BMAP = ArrivalProcess.of(
            new double[][] {{-1, 0, 0, 0}, {0, -2, 1, 0}, {1, 0, -5, 0}, {2, 0, 0, -10}},
            new double[][] {{0, 0, 0, 0}, {0, 0, 1, 0}, {1, 0, 0, 2}, {0, 0, 0, 3}},
            new double[][] {{0, 1, 0, 0}, {0, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0, 5}});

    private Examples() {}

    /** An irreducible generator of 2 to 6 phases, with rates from 1e-4 to 1. */
    static double[][] generator(Random random) {
        int n = 2 + random.nextInt(5);
        double[][] q = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                if (j == (i + 1) % n || (i != j && random.nextBoolean())) {
                    q[i][j] = Math.pow(10, -4 * random.nextDouble());
                }
            }
            q[i][i] = -Arrays.stream(q[i]).sum();
        }
        return q;
    }

    static ArrivalProcess slowMmpp(Random random) {
        double[][] q = generator(random);
        double[] rates = new double[q.length];
        Arrays.setAll(rates, i -> -q[i][i] + Math.pow(10, 2 * random.nextDouble() - 1));
        return Processes.mmpp(q, rates);
    }

    /** The counts of consecutive windows of one sample path. */
    static double[] windows(ArrivalProcess process, double width, int number) {
        double[] counts = new double[number];
        Sampler sampler = process.sampler(7);
        for (double t = sampler.nextTime(); t < width * number; t = sampler.nextTime()) {
            counts[(int) (t / width)] += sampler.batch();
        }
        return counts;
    }

    static void assertSameSecondOrder(ArrivalProcess actual, ArrivalProcess expected) {
        assertThat(actual.rate()).isCloseTo(expected.rate(), withinPercentage(1e-9));
        for (double t = 1e-3; t < 1e8; t *= 30) {
            assertThat(actual.counts().moments(t).variance())
                    .isCloseTo(expected.counts().moments(t).variance(), withinPercentage(1e-7));
        }
    }
}
