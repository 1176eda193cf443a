package io.burstcast.ingest.read.timing;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** One number for each row of a sample, with NaN where a row has none. Two series are compared in the rows that have both. */
final class Series {
    /** Real logs have the odd row that breaks any rule, so a rule holds if this share of the rows keeps it. */
    private static final double NEARLY_ALL = 0.95;

    private final double[] values;
    private final double[] sorted;

    Series(double[] values) {
        this.values = values;
        sorted = Arrays.stream(values)
                .filter(value -> !Double.isNaN(value))
                .sorted()
                .toArray();
    }

    double at(int row) {
        return values[row];
    }

    int rows() {
        return values.length;
    }

    /** How many rows have a value. */
    int size() {
        return sorted.length;
    }

    double quantile(double share) {
        return sorted.length == 0 ? Double.NaN : sorted[(int) (share * (sorted.length - 1) + 0.5)];
    }

    double median() {
        return quantile(0.5);
    }

    double mean() {
        return Arrays.stream(sorted).average().orElse(Double.NaN);
    }

    double range() {
        return quantile(1) - quantile(0);
    }

    long different() {
        return Arrays.stream(sorted).distinct().count();
    }

    boolean isConstant() {
        return size() > 1 && range() == 0;
    }

    Series map(DoubleUnaryOperator change) {
        return new Series(Arrays.stream(values).map(change).toArray());
    }

    Series minus(Series other) {
        return new Series(IntStream.range(0, rows())
                .mapToDouble(row -> values[row] - other.values[row])
                .toArray());
    }

    /** The share of the values that pass a test, or NaN if there are none. */
    double share(DoublePredicate test) {
        return (double) Arrays.stream(sorted).filter(test).count() / size();
    }

    boolean nearlyAll(DoublePredicate test) {
        return share(test) >= NEARLY_ALL;
    }

    /** Whether two series are on the same side of their medians more often than the half that chance gives. */
    boolean risesWith(Series other) {
        Series sides = map(value -> Math.signum(value - median()))
                .minus(other.map(value -> Math.signum(value - other.median())));
        return sides.share(difference -> Math.abs(difference) < 2) > 0.55;
    }

    /** How often a value is lower than that of the row before by more than the slack. */
    long falls(double slack) {
        return IntStream.range(1, rows())
                .filter(row -> values[row] < values[row - 1] - slack)
                .count();
    }
}
