package io.burstcast.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CountsTest {
    @Test
    void surveyExample32_andItsCovarianceOfCounts() {
        Counts counts = Examples.BMAP.counts();
        assertThat(counts.moments(2.5).mean()).isCloseTo(8.38235, within(1e-5));
        assertThat(counts.moments(2.5).variance()).isCloseTo(42.19772, within(1e-5));
        // The survey's formula 2.3.1 (iii) has a spurious term; this is its value without it.
        assertThat(counts.covariance(1, 0, 1)).isCloseTo(2.389987, within(1e-6));
    }

    /** Cookbook equation 26 for two phases, and the third cumulant of the integrated two-state chain. */
    @ParameterizedTest
    @CsvSource({"1,1e-9", "1,0.3", "1,1e6", "1,1e15", "1e-9,1", "1e-9,1e9", "1e-9,1e16", "1e9,1e3"})
    void moments_areAccurateAtAnyTimeAndStiffness(double switching, double t) {
        double[][] q = {{-0.2 * switching, 0.2 * switching}, {0.8 * switching, -0.8 * switching}};
        Counts counts = Processes.mmpp(q, new double[] {1, 11}).counts();
        double x = switching * t;
        double f = x < 1e-3 ? 0.5 - x / 6 : (x + Math.expm1(-x)) / (x * x);
        double g = x < 1e-3 ? 1 / 6.0 - x / 12 : (x - 2 + (x + 2) * Math.exp(-x)) / (x * x * x);
        double k2 = 2 * 16 * t * t * f;
        double k3 = 6 * 96 * t * t * t * g;

        assertThat(counts.moments(t).variance()).isCloseTo(3 * t + k2, withinPercentage(1e-8));
        assertThat(counts.moments(t).third()).isCloseTo(3 * t + 3 * k2 + k3, withinPercentage(1e-7));
        assertThat(counts.limitingDispersion()).isCloseTo(1 + 32 / (3 * switching), withinPercentage(1e-10));
    }

    @Test
    void moments_matchASamplePath() {
        double[] windows = Examples.windows(Examples.BMAP, 2, 300_000);
        Counts.Moments exact = Examples.BMAP.counts().moments(2);
        double[] central = IntStream.of(2, 3)
                .mapToDouble(k -> Arrays.stream(windows)
                        .map(count -> Math.pow(count - exact.mean(), k))
                        .average()
                        .orElseThrow())
                .toArray();
        assertThat(central[0]).isCloseTo(exact.variance(), withinPercentage(2));
        assertThat(central[1]).isCloseTo(exact.third(), withinPercentage(4));
        assertThat(Arrays.stream(windows).filter(count -> count == 4).count() / 3e5)
                .isCloseTo(Examples.BMAP.counts().distribution(2).probability(4), withinPercentage(2));
    }

    @Test
    void ladder_doublesTheWidth() {
        Counts counts = Examples.BMAP.counts();
        assertThat(counts.ladder(0.25, 9).get(8).third())
                .isCloseTo(counts.moments(64).third(), withinPercentage(1e-9));
    }

    @Property(seed = "2", tries = 30)
    void covariance_addsUpToTheVariance(@ForAll Random random) {
        Counts counts = Examples.slowMmpp(random).counts();
        double u = Math.pow(10, 5 * random.nextDouble() - 1);
        double parts = counts.moments(u).variance() + counts.moments(2 * u).variance();
        double cross = counts.covariance(u, 0, u) + counts.covariance(u, u, u);
        assertThat(parts + 2 * cross).isCloseTo(counts.moments(3 * u).variance(), withinPercentage(1e-8));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 3, 1e6})
    void distribution_ofPoissonTraffic(double mean) {
        ArrivalProcess disguised = Processes.mmpp(new double[][] {{-1e6, 1e6}, {3, -3}}, new double[] {1, 1});
        CountDistribution counts = disguised.counts().distribution(mean);
        PoissonDistribution expected = new PoissonDistribution(mean);
        for (int k : new int[] {0, 1, (int) mean, (int) (mean + 2 * Math.sqrt(mean))}) {
            assertThat(counts.probability(k)).isCloseTo(expected.probability(k), within(1e-11));
        }
        assertThat(counts.quantile(0.99)).isEqualTo(expected.inverseCumulativeProbability(0.99));
    }

    @Test
    void distribution_findsARareFarBurst() {
        ArrivalProcess rare = Processes.mmpp(new double[][] {{-1e-15, 1e-15}, {1e-9, -1e-9}}, new double[] {1, 2000});
        assertThat(rare.counts().distribution(1).probability(2000))
                .isCloseTo(1e-6 * new PoissonDistribution(2000).probability(2000), withinPercentage(0.01));
    }

    @Test
    void distribution_tooWide() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Examples.MMPP.counts().distribution(1e12))
                .withMessageContaining("spreads over more than");
    }

    @Test
    void peakedness_ofRenewalAndBatchTraffic() {
        // Takács: 1 / (1 − φ(μ)) − λ/μ. For compound Poisson traffic it is 1 + E[B(B − 1)] / (2 E[B]).
        assertThat(Processes.renewal(PhaseType.erlang(2, 1)).counts().peakedness(4))
                .isCloseTo(1 / (1 - Math.pow(2 / 2.25, 2)) - 4, within(1e-12));
        assertThat(Processes.compoundPoisson(5, 0, 0, 1).counts().peakedness(1e9))
                .isCloseTo(2, within(1e-9));
    }

    /** The series in section 2.2.3 of the survey, summed term by term. */
    @ParameterizedTest
    @ValueSource(doubles = {0.03, 0.1, 0.17, 0.95})
    void poissonifiedVariance_isTheSurveysSeries(double t) {
        Counts counts = Examples.MMPP.counts();
        double a = 0.1;
        double x = t / a;
        double expected = 25 * t + (counts.moments(a).variance() - 25 * a) * (x * x - (cube(x) - cube(x - 1)) / 3);
        for (int k = 0; k < x; k++) {
            expected += counts.covariance(a, k * a, a) * (cube(x - k) - 2 * cube(x - k - 1) + cube(x - k - 2)) / 3;
        }
        assertThat(counts.poissonifiedVariance(a, t)).isCloseTo(expected, withinPercentage(1e-9));
    }

    private static double cube(double x) {
        return Math.pow(Math.max(0, x), 3);
    }
}
