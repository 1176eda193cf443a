package io.burstcast.fitting.pool.shape;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A least-squares fit of a few coefficients, none of which is negative.
 *
 * @param error the mean of the squared residuals
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record NonNegativeFit(double[] coefficients, double error) {
    /** The best fit is the ordinary one of some subset of the terms, and five terms have few enough subsets to try each. */
    static NonNegativeFit of(List<double[]> rows, double[] values) {
        int terms = rows.get(0).length;
        RealMatrix transposed = new Array2DRowRealMatrix(rows.toArray(double[][]::new), false).transpose();
        RealMatrix products = transposed.multiply(transposed.transpose());
        double[] moments = transposed.operate(values);
        double[] best = new double[terms];
        double mostExplained = 0;
        for (int subset = 1; subset < 1 << terms; subset++) {
            int[] used = BitSet.valueOf(new long[] {subset}).stream().toArray();
            DecompositionSolver solver = new LUDecomposition(products.getSubMatrix(used, used)).getSolver();
            RealVector own = new ArrayRealVector(
                    Arrays.stream(used).mapToDouble(term -> moments[term]).toArray());
            RealVector solved = solver.isNonSingular() ? solver.solve(own) : own.mapMultiply(0);
            if (solved.getMinValue() > 0 && solved.dotProduct(own) > mostExplained * (1 + 1e-9)) {
                mostExplained = solved.dotProduct(own);
                Arrays.fill(best, 0);
                for (int i = 0; i < used.length; i++) {
                    best[used[i]] = solved.getEntry(i);
                }
            }
        }
        return new NonNegativeFit(best, Math.max(0, StatUtils.sumSq(values) - mostExplained) / values.length);
    }
}
