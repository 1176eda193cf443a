package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.burstcast.model.ArrivalProcess;
import io.burstcast.model.Dualities;
import io.burstcast.model.MarkedProcess;
import io.burstcast.model.Processes;
import io.burstcast.model.ServiceTime;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

/**
 * Reproduces published values. This test and those of the models and the chains correct five places in their sources:
 *
 * <ul>
 *   <li>The MMPP cookbook, section 3.2.1.3: the numerator of G2 is G1·σ2.
 *   <li>Its equation 26 gives the second factorial moment, not the variance.
 *   <li>The survey by Artalejo, Gómez-Corral and He, section 2.3.1 (iii): the covariance of counts has no term −λ²us.
 *   <li>Its Table 1, scenario (iii): the printed matrices, scaled to rate 1, give 38.92018, 44.42704 and 7.75192.
 *   <li>The MTCP paper, section 4: the dual's error in the variance of the queue length is 11.7% at load 0.5, not below 3e-5.
 * </ul>
 */
class PapersTest {
    private static final double[] RATES = {10, 40};
    private static final QueueSpec FIXED = QueueSpec.of(ServiceTime.deterministic(0.028));

    /** The paper bounds the error of the variance by 3e-5, but its own model gives 11.7%. */
    @Test
    void mtcpPaper_figure3() {
        ArrivalProcess mtcp = Dualities.toMtcp(Models.MMPP);
        double worst = 0;
        for (int tenths = 1; tenths <= 9; tenths++) {
            QueueSpec queue = Models.queue(mtcp, "exp:1s", 1, tenths / 10.0);
            worst = Math.max(
                    worst,
                    Math.abs(queue.solve(mtcp).meanSize()
                                    / queue.solve(Models.MMPP).meanSize()
                            - 1));
        }
        assertThat(worst).isBetween(0.03, 0.035);

        QueueSpec half = Models.queue(mtcp, "exp:1s", 1, 0.5);
        assertThat(meanAndVariance(half.solve(mtcp))).containsExactly(new double[] {1.33317, 4.08968}, within(1e-5));
        assertThat(meanAndVariance(half.solve(Models.MMPP)))
                .containsExactly(new double[] {1.37679, 4.62909}, within(1e-5));
    }

    /** Section 3.2.1.3, whose numerator of G2 has to be G1·σ2. */
    @Test
    void cookbook_gForTwoPhases() {
        double g1 = 0;
        double g2 = 0;
        for (int step = 0; step < 2000; step++) {
            g2 = g1 * 3 / (5 + g1 * (40 - 10));
            g1 = 1 - g2 - Math.exp(-0.028 * (5 + 3 + 40 * g1 + 10 * g2));
        }
        double[][] g = FIXED.solve(Models.twoPhase(5, 3, 40, 10)).firstPassage();
        assertThat(new double[] {g[0][1], g[1][0]}).containsExactly(new double[] {g1, g2}, within(1e-10));
    }

    @Test
    void cookbook_equations52To55_andTheWaitAtArrivals() {
        double h = 0.028;
        double rho = 0.7;
        Solution solution = FIXED.solve(Models.MMPP);
        SimpleMatrix g = stationary(new SimpleMatrix(solution.firstPassage()));
        SimpleMatrix pi = SimpleMatrix.filled(1, 2, 0.5);
        SimpleMatrix lambda = new SimpleMatrix(RATES);
        SimpleMatrix flow = pi.mult(SimpleMatrix.diag(RATES));
        SimpleMatrix inverse =
                new SimpleMatrix(Models.MMPP.generator()).plus(0.5).invert();
        SimpleMatrix start = g.scale(1 - rho).plus(h, flow).mult(inverse);
        double first = (2 * rho + 25 * h * h - 2 * h * start.dot(lambda)) / (2 * (1 - rho));
        SimpleMatrix slope = start.plus(-1 - first, pi);
        SimpleMatrix curve = slope.mult(SimpleMatrix.diag(RATES).scale(h).minus(SimpleMatrix.identity(2)))
                .scale(2)
                .plus(-h * h, flow)
                .mult(inverse);
        double second = (3 * h * curve.dot(lambda) - 3 * h * h * slope.dot(lambda) + 25 * h * h * h) / (3 * (1 - rho));
        double atArrivals = (first - 25 * h * h / 2) / rho;

        assertThat(solution.virtualWaiting().mean()).isCloseTo(first, withinPercentage(1e-7));
        assertThat(solution.virtualWaiting().moment(2)).isCloseTo(second, withinPercentage(1e-7));
        assertThat(solution.waiting().mean()).isCloseTo(atArrivals, withinPercentage(1e-7));
        assertThat(solution.waiting().moment(2))
                .isCloseTo((second - 25 * h * h * h / 3 - 25 * atArrivals * h * h) / rho, withinPercentage(1e-7));
    }

    @Test
    void cookbook_equations56To61_perStream() {
        double h = 0.02;
        MarkedProcess streams = MarkedProcess.superpose(List.of(Models.MMPP, Processes.interruptedPoisson(30, 2, 1)));
        Solution solution = QueueSpec.of(ServiceTime.deterministic(h)).solve(streams);
        SimpleMatrix pi = new SimpleMatrix(streams.total().stationary()).transpose();
        SimpleMatrix rates = SimpleMatrix.diag(streams.total().phaseRates());
        SimpleMatrix empty =
                stationary(new SimpleMatrix(solution.firstPassage())).scale(1 - 35 * h);
        SimpleMatrix inverse = new SimpleMatrix(streams.total().generator())
                .plus(SimpleMatrix.ones(4, 1).mult(pi))
                .invert();
        SimpleMatrix slope = empty.plus(h, pi.mult(rates))
                .mult(inverse)
                .plus(-1 - solution.virtualWaiting().mean(), pi);
        SimpleMatrix curve = slope.mult(rates.scale(h).minus(SimpleMatrix.identity(4)))
                .scale(2)
                .plus(-h * h, pi.mult(rates))
                .mult(inverse);
        curve = curve.plus(solution.virtualWaiting().moment(2) - curve.elementSum(), pi);
        for (int mark = 0; mark < 2; mark++) {
            ArrivalProcess stream = streams.stream(mark);
            SimpleMatrix own = new SimpleMatrix(stream.phaseRates()).divide(stream.rate());
            assertThat(solution.waitOf(mark).mean()).isCloseTo(-slope.dot(own), withinPercentage(1e-7));
            assertThat(solution.waitOf(mark).moment(2)).isCloseTo(curve.dot(own), withinPercentage(1e-7));
            assertThat(solution.waitOf(mark).probability()).isCloseTo(1 - empty.dot(own), within(1e-9));
        }
    }

    /** y0·1 = 1 − ρ and g·μ = 1/(1 − ρ), with the mean busy periods μ from G and the matrix A. */
    @Test
    void lucantoni_identities() {
        ArrivalProcess arrivals = Models.BMAP;
        double rho = 0.8;
        double h = rho / arrivals.rate();
        Solution solution = Models.queue(arrivals, "gamma:1s,scv=0.5", 1, rho).solve(arrivals);
        SimpleMatrix bigG = new SimpleMatrix(solution.firstPassage());
        SimpleMatrix g = stationary(bigG);
        SimpleMatrix one = SimpleMatrix.ones(4, 1);
        SimpleMatrix identity = SimpleMatrix.identity(4);
        double[][][] d = arrivals.matrices();
        SimpleMatrix k = new SimpleMatrix(d[0])
                .plus(new SimpleMatrix(d[1])
                        .plus(new SimpleMatrix(d[2]).mult(bigG))
                        .mult(bigG));
        SimpleMatrix stageOfG = identity.plus(-h / 2, k).invert();
        SimpleMatrix stage =
                identity.plus(-h / 2, new SimpleMatrix(arrivals.generator())).invert();
        SimpleMatrix beta = stage.plus(stage.mult(stage))
                .mult(new SimpleMatrix(arrivals.phaseRates()))
                .scale(h / 2);
        SimpleMatrix mu = identity.minus(bigG)
                .plus(one.mult(g))
                .mult(identity.minus(stage.mult(stage))
                        .plus(one.minus(beta).mult(g))
                        .solve(one));

        assertThat(stageOfG.mult(stageOfG).minus(bigG).elementMaxAbs()).isLessThan(1e-10);
        assertThat(solution.sizeDistribution(0)[0]).isCloseTo(1 - rho, within(1e-12));
        assertThat(g.dot(mu)).isCloseTo(1 / (1 - rho), within(1e-8));
        assertThat(solution.departureDistribution(0)[0])
                .isCloseTo(-(1 - rho) * g.mult(new SimpleMatrix(d[0])).elementSum() / arrivals.rate(), within(1e-9));
    }

    private static SimpleMatrix stationary(SimpleMatrix p) {
        int n = p.getNumRows();
        return SimpleMatrix.ones(1, n)
                .mult(SimpleMatrix.identity(n).minus(p).plus(1).invert());
    }

    private static double[] meanAndVariance(Solution solution) {
        double[] p = solution.sizeDistribution(500);
        double mean = IntStream.range(0, p.length).mapToDouble(n -> n * p[n]).sum();
        double second =
                IntStream.range(0, p.length).mapToDouble(n -> n * p[n] * n).sum();
        return new double[] {mean, second - mean * mean};
    }
}
