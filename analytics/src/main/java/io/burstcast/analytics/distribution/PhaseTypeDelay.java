package io.burstcast.analytics.distribution;

import io.burstcast.analytics.SolverException;
import io.burstcast.analytics.numeric.LaplaceContour;
import io.burstcast.analytics.numeric.PhaseTypeTransform;
import io.burstcast.analytics.numeric.SolverChecks;
import io.burstcast.model.internal.Chains;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * A delay with the tail start·exp(Tt)·end, for a sub-generator T. The exponential is kept at times that double, so any time
 * is reached along its binary digits, and a quantile is found digit by digit.
 */
public final class PhaseTypeDelay extends DelayLaw {
    private static final int TERMS = 13;
    private static final int MAX_DOUBLINGS = 400;

    private final SimpleMatrix start;
    private final SimpleMatrix rates;
    private final SimpleMatrix exits;
    private final SimpleMatrix end;
    private final SimpleMatrix occupancy;

    // These have one more state, the absorbed one, so that their row sums are known.
    private final DMatrixRMaj scaled;
    private final List<DMatrixRMaj> doublings = new ArrayList<>();
    private final double step;
    private @Nullable DMatrixRMaj taylorTerms;

    /** T has the off-diagonal entries of {@code rates}, and its rows sum to minus {@code exits}. */
    public PhaseTypeDelay(SimpleMatrix start, SimpleMatrix rates, SimpleMatrix exits, SimpleMatrix end) {
        int n = rates.getNumRows();
        this.start = start;
        this.rates = rates;
        this.exits = exits;
        this.end = end;
        occupancy = Chains.occupancy(rates, exits);
        SimpleMatrix generator = new SimpleMatrix(n + 1, n + 1);
        generator.insertIntoThis(0, 0, rates);
        generator.insertIntoThis(0, n, exits);
        step = 0.125 / Chains.balance(generator).elementMaxAbs();
        scaled = generator.scale(step).getDDRM();
    }

    @Override
    public double probability() {
        return Math.min(1, SolverChecks.finite("the probability of waiting", start.dot(end)));
    }

    @Override
    double coefficient(int order) {
        SimpleMatrix row = start;
        for (int k = 0; k < order; k++) {
            row = row.mult(occupancy);
        }
        return row.dot(end);
    }

    @Override
    double positiveTail(double seconds) {
        double steps = seconds / step;
        DMatrixRMaj row = initial();
        for (int digit = Math.getExponent(steps); digit >= 0; digit--) {
            if (steps >= Math.scalb(1.0, digit)) {
                steps -= Math.scalb(1.0, digit);
                row = times(row, doubling(digit));
            }
        }
        return horner(times(row, taylorTerms()).data, steps);
    }

    @Override
    double invertTail(double share) {
        DMatrixRMaj row = initial();
        int digits = 0;
        while (tailOf(times(row, doubling(digits))) > share) {
            digits++;
        }
        double steps = 0;
        for (int digit = digits - 1; digit >= 0; digit--) {
            DMatrixRMaj later = times(row, doubling(digit));
            if (tailOf(later) > share) {
                row = later;
                steps += Math.scalb(1.0, digit);
            }
        }
        double[] series = times(row, taylorTerms()).data;
        return step * (steps + crossing(x -> horner(series, x) - share, 0, 1, 1e-12));
    }

    @Override
    Complex[] complement(LaplaceContour line) {
        return PhaseTypeTransform.complement(start, rates, exits, end, line);
    }

    /** exp(T·step·2^digit). */
    private synchronized DMatrixRMaj doubling(int digit) {
        if (digit > MAX_DOUBLINGS) {
            throw new SolverException("the tail of the wait does not fall");
        }
        if (doublings.isEmpty()) {
            DMatrixRMaj identity = CommonOps_DDRM.identity(scaled.numRows);
            DMatrixRMaj sum = identity;
            for (int term = TERMS - 1; term > 0; term--) {
                sum = CommonOps_DDRM.add(identity, 1.0 / term, times(scaled, sum), null);
            }
            doublings.add(sum);
        }
        while (doublings.size() <= digit) {
            DMatrixRMaj last = doublings.get(doublings.size() - 1);
            doublings.add(Chains.normalize(SimpleMatrix.wrap(times(last, last))).getDDRM());
        }
        return doublings.get(digit);
    }

    /** A state times these columns gives the tail a fraction x of a step later, as a series in x. */
    private synchronized DMatrixRMaj taylorTerms() {
        if (taylorTerms == null) {
            DMatrixRMaj terms = new DMatrixRMaj(scaled.numRows, TERMS);
            DMatrixRMaj column = new DMatrixRMaj(scaled.numRows, 1);
            CommonOps_DDRM.insert(end.getDDRM(), column, 0, 0);
            for (int k = 0; k < TERMS; k++) {
                CommonOps_DDRM.insert(column, terms, 0, k);
                column = times(scaled, column);
                CommonOps_DDRM.divide(column, k + 1);
            }
            taylorTerms = terms;
        }
        return taylorTerms;
    }

    /** A table of the tail takes hundreds of these small products, for which a SimpleMatrix's checks cost more than the sums. */
    private static DMatrixRMaj times(DMatrixRMaj left, DMatrixRMaj right) {
        return CommonOps_DDRM.mult(left, right, null);
    }

    private DMatrixRMaj initial() {
        DMatrixRMaj row = new DMatrixRMaj(1, scaled.numRows);
        System.arraycopy(start.getDDRM().data, 0, row.data, 0, start.getNumElements());
        return row;
    }

    private double tailOf(DMatrixRMaj row) {
        double tail = 0;
        for (int i = 0; i < end.getNumRows(); i++) {
            tail += row.get(i) * end.get(i);
        }
        return tail;
    }

    private static double horner(double[] series, double x) {
        double sum = 0;
        for (int k = series.length - 1; k >= 0; k--) {
            sum = sum * x + series[k];
        }
        return sum;
    }
}
