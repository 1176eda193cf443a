package io.burstcast.fitting.traffic.kernel;

import io.burstcast.model.internal.Cancellation;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.fitting.leastsquares.ValueAndJacobianFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;

/** Levenberg-Marquardt on residuals whose derivatives are taken by differences, within a budget of iterations. */
public final class LeastSquares implements ValueAndJacobianFunction {
    /**
     * The step of a forward difference in a log parameter. Its own error is of this size, and the kernels' error of
     * about 1e-10 is divided by it, so this balances the two.
     */
    private static final double DIFFERENCE = 1e-5;

    /**
     * Bounds the first step, in units of the residuals. The library's default of 100 could throw log rates far out,
     * where the residuals are flat; a much smaller bound spends the few iterations on growing. AccuracyTrials and
     * FitBenchmark judge it.
     */
    private static final double FIRST_STEP = 3;

    private final UnaryOperator<double[]> residuals;
    private final double[] start;
    private double[] best;
    private double[] bestResiduals;
    private double bestCost;

    /** Parameters and their sum of squared residuals. */
    @SuppressWarnings("ArrayRecordComponent") // passed straight on, never compared
    public record Minimum(double[] parameters, double cost) {}

    private LeastSquares(UnaryOperator<double[]> residuals, double[] start) {
        this.residuals = residuals;
        this.start = start;
        best = new double[start.length];
        bestResiduals = residuals.apply(start);
        bestCost = sumOfSquares(bestResiduals);
    }

    /**
     * The best point found.
     *
     * @param tolerance stop once an iteration lowers the cost by less than this share
     * @throws CancellationException if the thread is interrupted
     */
    public static Minimum minimise(
            UnaryOperator<double[]> residuals, double[] start, int iterations, double tolerance) {
        LeastSquares problem = new LeastSquares(residuals, start);
        try {
            // The optimiser sees the move from the start, since it bounds its first step by the size of its point.
            new LevenbergMarquardtOptimizer()
                    .withInitialStepBoundFactor(FIRST_STEP)
                    .withCostRelativeTolerance(tolerance)
                    .optimize(new LeastSquaresBuilder()
                            .model(problem)
                            .start(new double[start.length])
                            .target(new double[problem.bestResiduals.length])
                            .lazyEvaluation(true)
                            .checker((iteration, before, after) -> iteration >= iterations)
                            .maxIterations(iterations + 1)
                            .maxEvaluations(4 * iterations + 10)
                            .build());
        } catch (MathIllegalStateException outOfBudget) {
            // The best point so far is still the answer.
        }
        return new Minimum(problem.pointAt(problem.best), problem.bestCost);
    }

    @Override
    public RealVector computeValue(double[] move) {
        if (Arrays.equals(move, best)) {
            return new ArrayRealVector(bestResiduals);
        }
        double[] values = residuals.apply(pointAt(move));
        double cost = sumOfSquares(values);
        if (cost < bestCost) {
            best = move.clone();
            bestResiduals = values;
            bestCost = cost;
        }
        return new ArrayRealVector(values);
    }

    @Override
    public RealMatrix computeJacobian(double[] move) {
        Cancellation.check();
        double[] point = pointAt(move);
        double[] base = residuals.apply(point);
        double[][] jacobian = new double[base.length][point.length];
        for (int column = 0; column < point.length; column++) {
            double kept = point[column];
            point[column] += DIFFERENCE;
            double[] moved = residuals.apply(point);
            point[column] = kept;
            for (int row = 0; row < base.length; row++) {
                jacobian[row][column] = (moved[row] - base[row]) / DIFFERENCE;
            }
        }
        return new Array2DRowRealMatrix(jacobian, false);
    }

    @Override
    public Pair<RealVector, RealMatrix> value(RealVector move) {
        return new Pair<>(computeValue(move.toArray()), computeJacobian(move.toArray()));
    }

    private double[] pointAt(double[] move) {
        double[] point = start.clone();
        for (int i = 0; i < point.length; i++) {
            point[i] += move[i];
        }
        return point;
    }

    private static double sumOfSquares(double[] values) {
        double sum = 0;
        for (double value : values) {
            sum += value * value;
        }
        return sum;
    }
}
