package io.burstcast.analytics;

import static org.assertj.core.api.Assertions.assertThat;

import io.burstcast.analytics.distribution.DelayLaw;
import io.burstcast.analytics.engine.approximation.GeneralPool;
import io.burstcast.analytics.engine.approximation.Tuning;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresOptimizer;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

/**
 * Fits the {@link Tuning} of the approximation to simulations of {@link RandomPools}, and prints it. The simulations take half an hour,
 * and are kept in the build's folder. It is run by name:
 *
 * <pre>mvn -Dquick -pl analytics -am test -Dtest=TuningFit -Dsurefire.failIfNoSpecifiedTests=false</pre>
 */
class TuningFit {
    private static final int POOLS = 600;
    private static final Path KEPT = Path.of("target", "random-pools.txt");

    /** The error below which the fit does not try to go, beside that of a simulation. */
    private static final double FLOOR = 0.04;

    /** A residual beyond this many errors counts linearly, so that a few odd pools do not decide the fit. */
    private static final double OUTLYING = 3;

    /** A neutral start, which owes nothing to the last result. */
    private static final double[] START = {0.1, 0.5, 0.25, 3, 0.75, 0.5, 0.75, 0.05, 0.75, 0.3, 8};

    private record Sample(LargePools.Case pool, LongSimulation truth) {
        GeneralPool solve(Tuning tuning) {
            return new GeneralPool(pool.queue(), pool.arrivals(), tuning);
        }

        /** The logarithms of the ratios of the share that waits, the mean and the p99, which is steadied where it is near 0. */
        DoubleStream errors(Tuning tuning) {
            DelayLaw wait = solve(tuning).waiting();
            double slack = 0.1 * truth.mean() / truth.share();
            return DoubleStream.of(
                            wait.probability() / truth.share(),
                            wait.mean() / truth.mean(),
                            (wait.quantile(0.99) + slack) / (truth.p99() + slack))
                    .map(Math::log);
        }

        /** Paced arrivals, and batches that fill half the servers, are simulated in the product, and so left out of the fit. */
        boolean isUsual() {
            int batch = pool.arrivals().maxBatch();
            return pool.arrivals().gaps().scv() > 0.9
                    && (batch == 1 || 2 * batch <= pool.queue().servers());
        }
    }

    @Test
    void theShippedTuning_isAsGoodAsAFreshFit_andStatesItsError() throws IOException {
        List<Sample> all = samples();
        List<Sample> usual = all.stream().filter(Sample::isUsual).toList();

        LeastSquaresOptimizer.Optimum fit = new LevenbergMarquardtOptimizer()
                .withInitialStepBoundFactor(10)
                .withCostRelativeTolerance(1e-4)
                .optimize(new LeastSquaresBuilder()
                        .start(new double[START.length])
                        .model(logs -> residuals(usual, tuningAt(logs)), logs -> slopes(usual, logs))
                        .target(new double[3 * usual.size()])
                        .lazyEvaluation(true)
                        .maxIterations(50)
                        .maxEvaluations(200)
                        .build());
        double covered = all.stream()
                .flatMapToDouble(each -> each.errors(Tuning.FITTED)
                        .map(error -> Math.abs(error)
                                        < 2
                                                * Math.hypot(
                                                        each.solve(Tuning.FITTED)
                                                                .error(),
                                                        each.truth.error())
                                ? 1
                                : 0))
                .average()
                .orElseThrow();
        System.out.println(tuningAt(fit.getPoint().toArray()) + " from " + usual.size() + " pools; covered " + covered
                + " of " + all.size());

        assertThat(new ArrayRealVector(residuals(usual, Tuning.FITTED)).getNorm())
                .isLessThan(1.01 * fit.getCost());
        assertThat(covered).isGreaterThan(0.95);
    }

    /** The fit moves the logarithms of the factors on the start, which keeps every constant above 0. */
    private static Tuning tuningAt(double[] logs) {
        double[] v = new double[logs.length];
        Arrays.setAll(v, i -> START[i] * Math.exp(logs[i]));
        return new Tuning(v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8], v[9], v[10]);
    }

    private static double[] residuals(List<Sample> samples, Tuning tuning) {
        return samples.parallelStream()
                .flatMapToDouble(each ->
                        each.errors(tuning).map(error -> error / Math.hypot(FLOOR, each.truth.error())))
                .map(errors -> errors * Math.sqrt(2 / (1 + Math.hypot(1, errors / OUTLYING))))
                .toArray();
    }

    /** The steps are wide, because the approximation is tabulated and so slightly rough. */
    private static double[][] slopes(List<Sample> samples, double[] logs) {
        double[] here = residuals(samples, tuningAt(logs));
        double[][] byConstant = new double[logs.length][];
        for (int i = 0; i < logs.length; i++) {
            double[] moved = logs.clone();
            moved[i] += 0.02;
            byConstant[i] =
                    MathArrays.scale(1 / 0.02, MathArrays.ebeSubtract(residuals(samples, tuningAt(moved)), here));
        }
        return new Array2DRowRealMatrix(byConstant).transpose().getData();
    }

    /** The pools in which at least 2% wait, and whose simulation is good to 8%. */
    private static List<Sample> samples() throws IOException {
        List<LargePools.Case> pools =
                IntStream.range(0, POOLS).mapToObj(RandomPools::number).toList();
        if (!Files.exists(KEPT)) {
            Files.write(KEPT, pools.parallelStream().map(TuningFit::simulate).toList());
        }
        List<String> lines = Files.readAllLines(KEPT);
        return IntStream.range(0, POOLS)
                .mapToObj(i -> {
                    double[] v = Arrays.stream(lines.get(i).split(" ", -1))
                            .mapToDouble(Double::parseDouble)
                            .toArray();
                    return new Sample(pools.get(i), new LongSimulation(v[0], v[1], v[2], v[3]));
                })
                .filter(each -> each.truth.share() >= 0.02 && each.truth.error() <= 0.08)
                .toList();
    }

    private static String simulate(LargePools.Case pool) {
        long requests = Math.max(5_000_000, 150_000L * pool.queue().servers());
        LongSimulation run = LongSimulation.of(pool.arrivals().sampler(2), pool.queue(), requests);
        return run.share() + " " + run.mean() + " " + run.p99() + " " + run.error();
    }
}
