package io.burstcast.analytics.engine.approximation;

import io.burstcast.model.ArrivalProcess;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** The same flow of work in larger or smaller pieces: the rate in each phase is divided by the size of a piece. */
public final class Granularity {
    private Granularity() {}

    /**
     * Customers that each stand for {@code grain} of the given ones. Larger ones are a random sample. Smaller ones come as
     * an added Poisson stream, and batches grow so that their pairs of customers rise by 1/grain², as they would in a sample.
     */
    static ArrivalProcess of(ArrivalProcess traffic, double grain) {
        if (grain >= 1) {
            return grain == 1 ? traffic : traffic.thinned(1 / grain);
        }
        return resized(traffic, grain, size -> 0.5 + Math.sqrt(0.25 + size * (size - 1) / (grain * grain)));
    }

    /** Each batch divided by {@code grain}, so that the largest one shrinks too. */
    static ArrivalProcess inGroups(ArrivalProcess traffic, double grain) {
        return resized(traffic, grain, size -> size / grain);
    }

    /** A size that is not whole is rounded at random. Single arrivals make up the rate. */
    private static ArrivalProcess resized(ArrivalProcess traffic, double grain, DoubleUnaryOperator newSize) {
        int n = traffic.phases();
        double[][][] from = traffic.matrices();
        double[][][] to = new double[(int) newSize.applyAsDouble(from.length - 1) + 2][n][n];
        to[0] = from[0];
        for (int size = 1; size < from.length; size++) {
            double wanted = newSize.applyAsDouble(size);
            int whole = (int) wanted;
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    double rate = from[size][i][j];
                    to[whole][i][j] += rate * (whole + 1 - wanted);
                    to[whole + 1][i][j] += rate * (wanted - whole);
                    to[1][i][i] += rate * Math.max(0, size / grain - wanted);
                }
            }
        }
        return balanced(to);
    }

    /** The process with these matrices, once the diagonal of D0 is filled in. */
    public static ArrivalProcess balanced(double[][][] d) {
        for (int i = 0; i < d[0].length; i++) {
            int row = i;
            d[0][i][i] = 0;
            d[0][i][i] = -Arrays.stream(d)
                    .flatMapToDouble(matrix -> Arrays.stream(matrix[row]))
                    .sum();
        }
        return ArrivalProcess.of(d);
    }
}
